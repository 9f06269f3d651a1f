//! What the fuzz targets do with an input. Any outcome will do but a panic, a crash or a hang.

mod programs;

use serlang::{Dialect, Format, Interpreter, Output};

const STEPS: u64 = 20_000;
const MEMORY: usize = 32 << 20;

struct Silent;

impl Output for Silent {
    fn write(&self, _: &str) -> std::io::Result<()> {
        Ok(())
    }

    fn note(&self, _: &str) {}
}

fn interpreter(dialect: Dialect) -> Interpreter {
    let mut ser = Interpreter::with_output(Silent);
    ser.set_dialect(dialect);
    ser.limit_memory(MEMORY);
    ser
}

pub fn parse(code: &str, dialect: Dialect) {
    if let Err(error) = interpreter(dialect).statements("input", code) {
        error.render(false);
    }
}

fn touches_files(code: &str) -> bool {
    ["file", "read", "use", "load", "batch"].iter().any(|word| code.contains(word))
}

fn run(code: &str, dialect: Dialect) {
    let mut ser = interpreter(dialect);
    ser.limit_steps(STEPS);
    for outcome in ser.statements("input", code).into_iter().flatten() {
        match outcome {
            Ok(Some(value)) => drop([Format::Text, Format::Latex, Format::Json].map(|format| value.render(format))),
            Ok(None) => {}
            Err(error) => drop(error.render(false)),
        }
    }
}

pub fn evaluate(code: &str) {
    if !touches_files(code) {
        [Dialect::Ser, Dialect::Maple, Dialect::Maxima].into_iter().for_each(|dialect| run(code, dialect));
    }
}

pub fn evaluate_generated(bytes: &[u8]) {
    let code = programs::program(bytes);
    if std::env::var_os("SHOW_PROGRAM").is_some() {
        eprintln!("{code}");
    }
    run(&code, Dialect::Ser);
}

/// What is ported must be valid Ser. Reading a literal such as `1e99999999` may still exceed the memory allowed here.
pub fn port(code: &str) {
    for dialect in [Dialect::Maple, Dialect::Maxima] {
        if let Ok(ported) = serlang::port(code, dialect)
            && let Err(error) = interpreter(Dialect::Ser).statements("ported", &ported)
            && !error.to_string().contains("out of memory")
        {
            panic!("{ported}\n{}", error.render(false));
        }
    }
}
