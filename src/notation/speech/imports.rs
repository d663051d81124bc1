//! Loads the grammars that a grammar refers to, and finds the rule that a name means.
//!
//! Only files in or below the grammar's folder, or its JSGF package's root, are read, each once, so imports may form a cycle.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Module, Reference, Token, faulty};
use crate::model::error::{Diagnostic, Result, SourceFile, Span};
use crate::model::grammar::Symbol;
use crate::model::ids::{Nt, OrderedSet};
use crate::model::limits::Limit;
use crate::notation::Format;
use crate::notation::input::Reading;
use crate::notation::input::builder::Builder;

struct Loaded {
    module: Module,
    path: Option<PathBuf>,
    depth: usize,
    /// Each rule's non-terminal, and whether it is public.
    rules: FxHashMap<String, (Nt, bool)>,
    /// The module behind each grammar name that this one mentions. One that failed to load is missing.
    mentioned: FxHashMap<String, usize>,
    /// The modules that it imports each rule from, and under `None` those that it imports whole.
    imported: FxHashMap<Option<String>, OrderedSet<usize>>,
}

pub(super) struct Modules {
    loaded: Vec<Loaded>,
    format: Format,
}

/// `c` in `a.b.c`.
fn simple_name(grammar: &str) -> &str {
    grammar.rsplit('.').next().unwrap_or(grammar)
}

/// For the grammar `a.b.c` in the folder `x/a/b`, that is `x`.
fn package_root<'a>(folder: &'a Path, grammar: Option<&str>) -> Option<&'a Path> {
    let (package, _) = grammar?.rsplit_once('.')?;
    package
        .rsplit('.')
        .try_fold(folder, |folder, name| folder.parent().filter(|_| folder.file_name() == Some(name.as_ref())))
}

impl Modules {
    pub fn load(
        file: &Arc<SourceFile>,
        format: Format,
        builder: &mut Builder,
        reading: &mut Reading<'_>,
    ) -> Result<Self> {
        let mut modules = Self { loaded: Vec::new(), format };
        modules.add(file, reading.path.map(Path::to_owned), 0, builder, reading)?;
        let mut next = 0;
        while next < modules.loaded.len() {
            modules.load_mentioned(next, builder, reading)?;
            next += 1;
        }
        for (index, loaded) in modules.loaded.iter().enumerate() {
            for (reference, span) in loaded.module.imports.iter().filter(|(reference, _)| reference.rule.is_some()) {
                reading.recover(modules.resolve(index, reference, span, builder))?;
            }
            for (grammar, is_xml, span) in &loaded.module.typed {
                if loaded.mentioned.get(grammar).is_some_and(|&other| modules.loaded[other].module.is_xml != *is_xml) {
                    let help = "the XML form is application/srgs+xml, and the ABNF form application/srgs";
                    reading.recover::<()>(Err(faulty(format!("`{grammar}` is not of this media type"), span, help)))?;
                }
            }
        }
        Ok(modules)
    }

    fn load_mentioned(&mut self, from: usize, builder: &mut Builder, reading: &mut Reading<'_>) -> Result<()> {
        let Module { imports, definitions, .. } = &self.loaded[from].module;
        let imports = imports.iter().map(|(reference, span)| (reference, span, true));
        let used =
            definitions.iter().flat_map(|definition| &definition.tokens).filter_map(|(token, span)| match token {
                Token::Rule(reference) => Some((reference, span, false)),
                _ => None,
            });
        let mentions = imports
            .chain(used)
            .filter_map(|(reference, span, is_import)| Some((reference.grammar.clone()?, span.clone(), is_import)));
        // An imported grammar may also be mentioned by its simple name.
        let mut by_simple_name: FxHashMap<String, usize> = FxHashMap::default();
        for (grammar, span, is_import) in mentions.unique_by(|(grammar, ..)| grammar.clone()).collect_vec() {
            let found = match self.own_name(from, &grammar).or_else(|| by_simple_name.get(&grammar).copied()) {
                Some(known) => Ok(known),
                None => self.find(from, &grammar, &span, builder, reading).map_err(|error| error.at(span.clone())),
            };
            let Some(found) = reading.recover(found)? else { continue };
            if self.loaded[found].module.is_dtmf != self.loaded[from].module.is_dtmf {
                let message = Diagnostic::error(format!("`{grammar}` has another mode than this grammar"));
                reading.report(
                    message
                        .at(span.clone())
                        .help("a grammar is for speech or for keys, and so are all that it refers to"),
                );
            }
            let declared = self.loaded[found].module.name.as_ref();
            if let Some(name) = declared.filter(|_| is_import && self.own_name(found, &grammar).is_none()) {
                let message = Diagnostic::warning(format!("the file read for `{grammar}` is the grammar `{name}`"));
                reading.report(message.at(span).help("if it is the right one, make the names agree"));
            }
            if is_import {
                by_simple_name.entry(simple_name(&grammar).to_owned()).or_insert(found);
            }
            self.loaded[from].mentioned.insert(grammar, found);
        }
        let Loaded { module, mentioned, imported, .. } = &mut self.loaded[from];
        for (Reference { grammar, rule }, _) in &module.imports {
            imported
                .entry(rule.clone())
                .or_default()
                .extend(grammar.as_ref().and_then(|grammar| mentioned.get(grammar)));
        }
        Ok(())
    }

    /// The module itself, if `grammar` is the name that it gives itself.
    fn own_name(&self, module: usize, grammar: &str) -> Option<usize> {
        let name = self.loaded[module].module.name.as_deref()?;
        (name == grammar || simple_name(name) == grammar).then_some(module)
    }

    fn add(
        &mut self,
        file: &Arc<SourceFile>,
        path: Option<PathBuf>,
        depth: usize,
        builder: &mut Builder,
        reading: &mut Reading<'_>,
    ) -> Result<usize> {
        let module = super::parse(file, self.format, reading)?;
        let mut rules = FxHashMap::default();
        for definition in &module.definitions {
            if rules.contains_key(&definition.name) {
                // BNF may spread a rule's alternatives over several definitions.
                if self.format != Format::Bnf {
                    let message = Diagnostic::error(format!("`{}` is defined twice", definition.name))
                        .at(definition.span.clone());
                    reading.report(message.help("join the definitions with `|`"));
                }
                continue;
            }
            let nt = builder.grammar.names.fresh(&definition.name);
            if depth == 0 {
                builder.defined(nt, definition.span.clone());
            }
            rules.insert(definition.name.clone(), (nt, definition.public));
        }
        let path = path.map(|path| reading.options.files.resolved(&path).unwrap_or(path));
        self.loaded.push(Loaded {
            module,
            path,
            depth,
            rules,
            mentioned: FxHashMap::default(),
            imported: FxHashMap::default(),
        });
        Ok(self.loaded.len() - 1)
    }

    fn find(
        &mut self,
        from: usize,
        grammar: &str,
        span: &Span,
        builder: &mut Builder,
        reading: &mut Reading<'_>,
    ) -> Result<usize> {
        let Loaded { path, depth, module, .. } = &self.loaded[from];
        if grammar.starts_with("builtin:") {
            let message = format!("`{grammar}` is built into a speech platform, and its language differs between them");
            return Err(faulty(message, span, "write a rule with the words that should stand here"));
        }
        let depth = depth + 1;
        let is_local = !grammar.contains(':')
            && Path::new(grammar).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        if !is_local {
            return Err(faulty(
                format!("`{grammar}` is not a file beside this grammar, and is never fetched"),
                span,
                "save it beside this grammar, and refer to it by its file name",
            ));
        }
        let Some(folder) = path.as_deref().and_then(Path::parent) else {
            return Err(faulty(
                format!("cannot import `{grammar}` into a grammar that is not a file"),
                span,
                "give the grammar by its path",
            ));
        };
        let names = match self.format {
            Format::Jsgf => {
                let stems = [grammar.replace('.', "/"), grammar.to_owned(), simple_name(grammar).to_owned()];
                itertools::iproduct!(stems, ["gram", "jsgf"])
                    .map(|(stem, ending)| format!("{}.{ending}", stem.trim_start_matches('/')))
                    .collect()
            }
            _ => vec![grammar.to_owned()],
        };
        let folders = std::iter::once(folder).chain(package_root(folder, module.name.as_deref()));
        let Some((name, path)) = itertools::iproduct!(&names, folders)
            .find_map(|(name, folder)| Some((name, reading.options.files.resolved(&folder.join(name))?)))
        else {
            let whole = if self.format == Format::Jsgf { "; a whole grammar is imported as `<name.*>`" } else { "" };
            let help = format!("it should be the file {} beside this one{whole}", names[0]);
            return Err(faulty(format!("cannot find the grammar `{grammar}`"), span, &help));
        };
        if let Some(known) = self.loaded.iter().position(|loaded| loaded.path.as_ref() == Some(&path)) {
            return Ok(known);
        }
        let limits = reading.options.limits;
        limits.check(Limit::ImportDepth, depth)?;
        let file = reading.decode(name, &reading.options.files.read(&path, limits)?)?;
        reading.imported.push(path.clone());
        self.add(&file, Some(path), depth, builder, reading)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Module> {
        self.loaded.iter().map(|loaded| &loaded.module)
    }

    /// The non-terminal of a rule that `module` defines.
    pub fn own(&self, module: usize, name: &str) -> Nt {
        self.loaded[module].rules[name].0
    }

    pub fn resolve(&self, from: usize, reference: &Reference, span: &Span, builder: &mut Builder) -> Result<Symbol> {
        let here = &self.loaded[from];
        let Some(grammar) = &reference.grammar else {
            let name = reference.rule.as_deref().unwrap_or_default();
            return match self.unqualified(here, name, span)? {
                Some(nt) => Ok(Symbol::Nt(nt)),
                None if builder.grammar.names.get(name).is_some() && self.loaded.len() > 1 => Err(faulty(
                    format!("`{name}` is not defined or imported in this grammar"),
                    span,
                    "define it here, or import it",
                )),
                None => Ok(builder.refer(name, span.clone())),
            };
        };
        // A grammar that failed to load has its error already.
        let Some(&target) = here.mentioned.get(grammar) else {
            return Ok(Symbol::Nt(builder.grammar.names.intern(grammar)));
        };
        let there = &self.loaded[target];
        let name = reference.rule.as_ref().or(there.module.root.as_ref().map(|(root, _)| root));
        let name = name.ok_or_else(|| {
            faulty(format!("`{grammar}` has no root rule"), span, "name one of its public rules after a `#`")
        })?;
        match there.rules.get(name) {
            Some(&(nt, public)) if public || target == from || reference.rule.is_none() => Ok(Symbol::Nt(nt)),
            Some(_) => Err(faulty(format!("`{name}` is private to `{grammar}`"), span, "mark it `public` there")),
            None => Err(faulty(format!("`{grammar}` has no rule `{name}`"), span, "check its spelling")),
        }
    }

    /// A rule of the grammar itself comes before an imported one.
    fn unqualified(&self, here: &Loaded, name: &str, span: &Span) -> Result<Option<Nt>> {
        if let Some(&(nt, _)) = here.rules.get(name) {
            return Ok(Some(nt));
        }
        let sources = [None, Some(name.to_owned())].map(|rule| here.imported.get(&rule));
        let found = sources.into_iter().flatten().flatten().filter_map(|&module| self.loaded[module].rules.get(name));
        let public = found.filter(|(_, public)| *public).map(|(nt, _)| *nt).unique().at_most_one();
        public.map_err(|_| {
            faulty(
                format!("`{name}` is imported from several grammars"),
                span,
                "put the grammar's name and a dot in front of it",
            )
        })
    }
}
