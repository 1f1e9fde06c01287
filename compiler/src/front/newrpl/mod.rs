//! The core language of newRPL: `parser` builds a tree, `resolve` and `reach` find out what its
//! names can mean, and `lower` writes the IR.

mod command;
mod firmware;
mod lint;
mod lower;
mod own_names;
mod parser;
mod reach;
mod recognise;
mod resolve;
mod session;
mod tokens;
mod tree;

use rpp_runtime::lang::newrpl::process::DESCRIBE;

use self::tree::{Access, Kind, Node, Reference, Symbols, Tree};
use super::session::entries::Entries;
use super::{Chapter, Language, Likeness, Request, Session};
use crate::ir::Module;
use crate::source::Span;
use crate::source::diagnostic::Diagnostic;

pub struct Newrpl;

impl Language for Newrpl {
    fn name(&self) -> &'static str {
        "newrpl"
    }

    fn extension(&self) -> &'static str {
        "rpl"
    }

    fn recognise(&self, text: &str) -> Likeness {
        recognise::recognise(text)
    }

    fn compile(&self, request: Request) -> Module {
        let Request { sources, file, entry, diagnostics } = request;
        let mut symbols = Symbols::default();
        let mut tree = match parser::parse(&sources[file].text, file, &mut symbols) {
            Ok(tree) => tree,
            Err(rejection) => {
                diagnostics.extend(rejection.errors);
                return Module::new(&DESCRIBE);
            }
        };
        if let Some(Err(error)) = entry.map(|entry| append_entry(&mut tree, &symbols, entry)) {
            diagnostics.push(error);
        }
        let usage = resolve::resolve(&mut tree, symbols.names.len());
        diagnostics.extend(lint::misspellings(&symbols, &usage));
        lower::program(&tree, &symbols, &usage)
    }

    fn glossary(&self) -> Vec<Chapter> {
        command::glossary()
    }

    fn session(&self) -> Box<dyn Session> {
        Box::<Entries<session::Repl>>::default()
    }
}

/// Makes the command line end with the bare name of a variable that its top level stores.
fn append_entry(tree: &mut Tree, symbols: &Symbols, entry: &str) -> Result<(), Diagnostic> {
    let stored = tree.main.nodes.iter().filter_map(|node| match &node.kind {
        Kind::Variable(Access::Store, variable) => Some((variable.name, node.span)),
        _ => None,
    });
    let stored: Vec<(usize, Span)> = stored.collect();
    let Some(&(name, span)) = stored.iter().rfind(|(name, _)| symbols.names[*name] == entry) else {
        let error =
            Diagnostic::error(format!("the entry `{entry}` is not stored at the top level"));
        return Err(error.suggest(entry, stored.iter().map(|&(name, _)| &*symbols.names[name])));
    };
    let kind = Kind::Variable(Access::Evaluate, Reference::new(name));
    tree.main.nodes.push(Node { kind, span });
    Ok(())
}
