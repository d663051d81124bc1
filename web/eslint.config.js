import tseslint from "typescript-eslint";

export default tseslint.config({ ignores: ["dist", "generated", "target", "test-results"] }, tseslint.configs.strict, {
  files: ["page/**", "*.ts"],
  rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
});
