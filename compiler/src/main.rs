use rpp_runtime::console::Console;
use rpp_runtime::{Env, Machine};
use rppc::front::{LANGUAGES, Request};
use rppc::source::Sources;

/// `rppc run --interp --lang NAME FILE [ARGS...]`, or `rppc build --emit ir --lang NAME FILE`.
fn main() {
    let args: Vec<String> = std::env::args().collect();
    let at = args.iter().position(|arg| arg == "--lang").expect("--lang");
    let language = LANGUAGES.iter().find(|language| language.name() == args[at + 1]).expect("name");
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let file = sources.load(args[at + 2].as_ref()).expect("file");
    let request =
        Request { sources: &mut sources, file, entry: None, diagnostics: &mut diagnostics };
    let module = language.compile(request);
    diagnostics.iter().for_each(|diagnostic| eprint!("{}", diagnostic.render(&sources, false)));
    if diagnostics.iter().any(|diagnostic| diagnostic.is_error()) {
        std::process::exit(1);
    }
    rppc::ir::verify(&module).expect("valid IR");
    if args[1] == "build" {
        return print!("{module}");
    }
    let mut machine = Machine::new(Env::new(Console::standard(), args[at + 2..].to_vec()));
    let status = rppc::interp::run_program(&module, &sources, &mut machine);
    drop(machine);
    std::process::exit(status);
}
