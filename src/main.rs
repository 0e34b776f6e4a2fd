fn main() -> std::process::ExitCode {
    meshplan::command_line()
}
