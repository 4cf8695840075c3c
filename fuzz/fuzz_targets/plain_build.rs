/// Only cargo-fuzz links libFuzzer, so that no other build needs a C++ compiler or starts an endless run.
fn main() -> std::process::ExitCode {
    eprintln!("this is a fuzz target: run `cargo fuzz run -s none {}`", env!("CARGO_BIN_NAME"));
    std::process::ExitCode::FAILURE
}
