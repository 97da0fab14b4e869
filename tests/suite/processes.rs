//! Pipes and signals.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use crate::support::{BINARY, ENGINES, ROOT};

/// Ends the process if the test fails, since many of these never end by themselves.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Running {
    fn start(engine: &str, arguments: &[&str]) -> Self {
        let mut command = Command::new(BINARY);
        command.args(["run", "--engine", engine]).args(arguments).current_dir(ROOT);
        Self(
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        )
    }

    fn expect(&mut self, text: &str) {
        let mut printed = vec![0; text.len()];
        self.0.stdout.as_mut().unwrap().read_exact(&mut printed).unwrap();
        assert_eq!(String::from_utf8_lossy(&printed), text);
    }

    /// The exit code and standard error.
    fn end(&mut self) -> (Option<i32>, String) {
        let mut stderr = String::new();
        self.0.stderr.take().unwrap().read_to_string(&mut stderr).unwrap();
        (self.0.wait().unwrap().code(), stderr)
    }
}

#[test]
fn a_script_holds_a_dialogue() {
    for engine in ENGINES {
        let mut script = Running::start(engine, &["lisp/dialogue.lisp"]);
        let mut questions =
            BufReader::new(script.0.stdout.take().unwrap()).lines().map(Result::unwrap).skip(1);
        for middle in [4, 6, 7] {
            assert_eq!(questions.next().unwrap(), format!("Is it above {middle}? (yes or no)"));
            script.0.stdin.as_mut().unwrap().write_all(b"yes\r\n").unwrap();
        }
        assert_eq!(questions.next().unwrap(), "It is 8.");
    }
}

#[test]
fn a_slow_stream_shows_each_element_as_it_comes() {
    for engine in ENGINES {
        Running::start(engine, &["-e", "(filter (> 3) (from 0))"]).expect("(0 1 2");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for engine in ENGINES {
        for program in ["(from 1)", "(repeat 1)"] {
            let mut run = Running::start(engine, &["-e", program]);
            run.expect("(1 ");
            drop(run.0.stdout.take());
            assert_eq!(run.end(), (Some(0), String::new()));
        }
    }
}

#[test]
fn ctrl_c_stops_anything() {
    let programs = [
        "(cons 1 (let loop ((x 0)) (seq x (loop x))))",
        "(repeat 1)",
        "(label x (cons 1 (list x)))",
        "(cons 1 input-lines)",
        "(cons 1 (string-length (number->string (expt 7 100000000))))",
    ];
    for engine in ENGINES {
        for program in programs {
            let mut run = Running::start(engine, &["-e", &format!("'started {program}")]);
            run.expect("STARTED\n");
            let mut stdout = run.0.stdout.take().unwrap();
            std::thread::spawn(move || std::io::copy(&mut stdout, &mut std::io::sink()));
            std::thread::sleep(std::time::Duration::from_millis(100));
            let kill = format!("kill -INT {}", run.0.id());
            assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
            assert_eq!(run.end().0, Some(130), "{program} on {engine}");
        }
    }
}
