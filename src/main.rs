fn main() -> std::process::ExitCode {
    hyperpure::cli::main()
}
