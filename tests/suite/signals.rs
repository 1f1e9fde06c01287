//! A signal ends a program as it ends any other, but loses nothing that the program has written.

use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

use crate::support::{MODES, RPPC, Sandbox, wait_for};

/// Starts a program in each mode, and gives it to `check` once it has written a line to stderr.
fn when_ready(source: &str, check: impl Fn(&Sandbox, Child)) {
    for mode in MODES {
        let sandbox = Sandbox::default();
        sandbox.write("main.rpp", source);
        // Tests that run in the background start with Ctrl-C ignored.
        let mut command = sandbox.command("env");
        command.args(["--default-signal", RPPC, "run", mode.option(), "main.rpp"]);
        let mut child = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert_eq!(line, "ready\n");
        check(&sandbox, child);
    }
}

/// Returns once the program has created the file.
fn await_file(sandbox: &Sandbox, name: &str) {
    sandbox.shell(&format!("until [ -e {name} ]; do sleep 0.01; done")).assert_prints("");
}

fn send(sandbox: &Sandbox, child: &Child, signal: i32) {
    sandbox.shell(&format!("kill -{signal} {}", child.id())).assert_prints("");
}

/// The output, and the signal that ended the program.
fn end_of(mut child: Child) -> (String, Option<i32>) {
    let status = wait_for(&mut child).unwrap();
    let mut output = String::new();
    child.stdout.unwrap().read_to_string(&mut output).unwrap();
    (output, status.signal())
}

fn python(statements: &str) -> String {
    format!("'ready eprint \"\"\"\nimport time\n{statements}\n\"\"\"\nexec 'after print")
}

#[test]
fn output_and_files_are_flushed_in_the_middle_of_a_loop() {
    let source = "spin: spin ;\n'ready eprint 'log 'w open dup 'saved write drop 'progress print \
                  'looping 'w open spin";
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        when_ready(source, |sandbox, child| {
            await_file(sandbox, "looping");
            send(sandbox, &child, signal);
            assert_eq!(end_of(child), ("progress\n".into(), Some(signal)));
            assert_eq!(sandbox.read("log"), "saved");
        });
    }
}

#[test]
fn a_busy_writer_repeats_and_skips_nothing() {
    let source = "count: over over str 10 chr + write drop ++ count ;\n\
                  'log 'w open 'ready eprint 0 count";
    when_ready(source, |sandbox, child| {
        sandbox.shell("until [ -s log ]; do sleep 0.01; done").assert_prints("");
        send(sandbox, &child, libc::SIGTERM);
        assert_eq!(end_of(child).1, Some(libc::SIGTERM));
        let log = sandbox.read("log");
        assert!(log.ends_with('\n'));
        assert!(log.lines().zip(0..).all(|(line, number)| line.parse() == Ok(number)));
    });
}

#[test]
fn a_reader_that_takes_nothing_does_not_keep_the_program_alive() {
    let source = "yes: 'y print yes ;\n'log 'w open dup 'saved write drop 'ready eprint yes";
    when_ready(source, |sandbox, mut child| {
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        send(sandbox, &child, libc::SIGTERM);
        assert_eq!(end_of(child).1, Some(libc::SIGTERM));
        assert_eq!(sandbox.read("log"), "saved");
    });
}

#[test]
fn python_code_can_catch_ctrl_c_wherever_it_waits() {
    let attempts = ["time.sleep(1000)", "while True: pass", "input()"].iter().enumerate();
    let attempts = attempts.map(|(number, wait)| {
        format!(
            "try:\n  open('{number}', 'w')\n  {wait}\nexcept Exception: print('wrong')\n\
             except KeyboardInterrupt as error: print(repr(error))\n"
        )
    });
    when_ready(&python(&String::from_iter(attempts)), |sandbox, child| {
        for name in ["0", "1", "2"] {
            await_file(sandbox, name);
            send(sandbox, &child, libc::SIGINT);
        }
        assert_eq!(end_of(child), ("KeyboardInterrupt()\n".repeat(3) + "after\n", None));
    });
}

#[test]
fn finally_runs_before_ctrl_c_ends_the_program() {
    let source =
        python("try:\n  open('trying', 'w')\n  time.sleep(1000)\nfinally: print('tidied')");
    when_ready(&source, |sandbox, child| {
        await_file(sandbox, "trying");
        send(sandbox, &child, libc::SIGINT);
        assert_eq!(end_of(child), ("tidied\n".into(), Some(libc::SIGINT)));
    });
}

#[test]
fn a_signal_that_was_ignored_stays_so() {
    let sandbox = Sandbox::default();
    let source = python("import os\nos.system('kill -HUP %d' % os.getpid())");
    sandbox.write("main.rpp", source);
    for mode in MODES {
        let outcome = sandbox.shell(&format!("nohup rppc run {} main.rpp", mode.option()));
        assert_eq!((outcome.status, &*outcome.stdout), (0, "after\n"));
    }
}
