#[global_allocator]
static ALLOCATOR: rppc::os::Allocator = rppc::os::Allocator;

fn main() -> std::process::ExitCode {
    rppc::cli::main()
}
