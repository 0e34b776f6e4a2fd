//! meshplan as a library: `cargo run --release --example library`.

use meshplan::{Observer, Settings};

struct PrintStages;

impl Observer for PrintStages {
    fn stage(&self, name: &str) {
        println!("{name}");
    }
}

fn main() -> Result<(), meshplan::Error> {
    let mut settings = Settings::from_file("examples/cost.toml")?;
    settings.set("max-routers", 20)?.set("out", "out/library")?;
    let summary = meshplan::plan(&settings, &PrintStages)?;
    println!("{} routers serve {} Mbps for {}.", summary.routers, summary.served_mbps, summary.cost);
    print!("{}", meshplan::check("out/library")?);
    Ok(())
}
