//! `rppc lsp`: keeps the open documents, and answers an editor from their [analyses](crate::check).

mod diagnostics;
mod document;
mod navigation;
mod tokens;
mod words;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use document::Document;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value as Json, json};

use super::{Choice, Outcome};
use crate::front::detect;
use crate::source::diagnostic::Diagnostic;

/// Changes that follow each other this closely are checked as one.
const PAUSE: Duration = Duration::from_millis(20);
const FULL_TEXT_SYNC: u8 = 1;

pub fn serve(lang: Choice) -> Outcome {
    let (connection, threads) = Connection::stdio();
    let broken = |problem: String| Diagnostic::error(format!("cannot serve the editor: {problem}"));
    let mut server =
        Server { connection, lang, documents: BTreeMap::new(), unpublished: BTreeSet::new() };
    let outcome = server.run();
    drop(server);
    let status = outcome.map_err(|error| broken(error.to_string()))?;
    threads.join().map_err(|error| broken(error.to_string()))?;
    Ok(status)
}

struct Server {
    connection: Connection,
    lang: Choice,
    /// By URI.
    documents: BTreeMap<String, Document>,
    unpublished: BTreeSet<String>,
}

impl Server {
    /// Returns the exit status, which is 0 only after a request to shut down.
    fn run(&mut self) -> Result<i32, lsp_server::ProtocolError> {
        let (id, _) = self.connection.initialize_start()?;
        let info = json!({ "name": "rppc", "version": env!("CARGO_PKG_VERSION") });
        self.connection
            .initialize_finish(id, json!({ "capabilities": capabilities(), "serverInfo": info }))?;
        while let Some(message) = self.receive() {
            match message {
                Message::Request(request) => {
                    self.publish();
                    if self.connection.handle_shutdown(&request)? {
                        return Ok(0);
                    }
                    let response = self.answer(request);
                    self.send(response);
                }
                Message::Notification(Notification { method, params }) => {
                    _ = self.obey(&method, &params)
                }
                Message::Response(_) => {}
            }
        }
        Ok(1)
    }

    fn receive(&mut self) -> Option<Message> {
        self.connection.receiver.recv_timeout(PAUSE).ok().or_else(|| {
            self.publish();
            self.connection.receiver.recv().ok()
        })
    }

    /// If the editor has gone, the next read says so.
    fn send(&self, message: impl Into<Message>) {
        _ = self.connection.sender.send(message.into());
    }

    fn obey(&mut self, method: &str, params: &Json) -> Option<()> {
        let about = &params["textDocument"];
        let uri = about["uri"].as_str()?;
        match method {
            "textDocument/didOpen" => {
                let language = self.lang.or_else(|| detect::named(about["languageId"].as_str()?));
                self.documents
                    .insert(uri.to_owned(), Document::new(uri, language, about["text"].as_str()?));
            }
            "textDocument/didChange" => {
                let text = params["contentChanges"].as_array()?.last()?["text"].as_str()?;
                self.documents.get_mut(uri)?.replace(text);
            }
            // Any of the others may include the file.
            "textDocument/didSave" => {
                self.documents.values_mut().for_each(Document::forget_analysis);
                self.unpublished.extend(self.documents.keys().cloned());
            }
            "textDocument/didClose" => _ = self.documents.remove(uri),
            _ => return None,
        }
        self.unpublished.insert(uri.to_owned());
        Some(())
    }

    fn publish(&mut self) {
        while let Some(uri) = self.unpublished.pop_first() {
            let found =
                self.documents.get_mut(&uri).map(|document| diagnostics::of(document.view()));
            let params = json!({ "uri": uri, "diagnostics": found.unwrap_or_default() });
            self.send(Notification::new("textDocument/publishDiagnostics".to_owned(), params));
        }
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let feature: fn(&document::View, u32) -> Option<Json> = match method.as_str() {
            "textDocument/hover" => words::hover,
            "textDocument/completion" => words::completion,
            "textDocument/definition" => navigation::definition,
            "textDocument/documentSymbol" => |view, _| Some(navigation::symbols(view)),
            "textDocument/semanticTokens/full" => |view, _| Some(tokens::of(view)),
            _ => {
                let problem = format!("rppc does not offer {method}");
                return Response::new_err(id, ErrorCode::MethodNotFound as i32, problem);
            }
        };
        let document =
            params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get_mut(uri));
        let view = document.map(Document::view);
        Response::new_ok(id, view.and_then(|view| feature(view, view.offset(&params["position"]))))
    }
}

fn capabilities() -> Json {
    json!({
        "textDocumentSync": { "openClose": true, "change": FULL_TEXT_SYNC, "save": true },
        "hoverProvider": true,
        "definitionProvider": true,
        "documentSymbolProvider": true,
        "completionProvider": {},
        "semanticTokensProvider": {
            "legend": { "tokenTypes": tokens::TYPES, "tokenModifiers": tokens::MODIFIERS },
            "full": true,
        },
    })
}
