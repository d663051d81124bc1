/** The bundler gives these files as text. */
declare module "*.cfg" {
  const text: string;
  export default text;
}
declare module "*.csv" {
  const text: string;
  export default text;
}
declare module "*.mg" {
  const text: string;
  export default text;
}

/** The worker's script, which the bundler puts in. */
declare const WORKER: string;
