fn main() -> std::process::ExitCode {
    rppc::cli::main()
}
