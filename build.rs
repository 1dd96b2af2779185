//! Compiles the grammars in `grammar/` to parsers in Cargo's output folder.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammar");
    #[cfg(feature = "cli")]
    lalrpop::Configuration::new().set_out_dir(std::env::var("OUT_DIR")?).process_dir("grammar")?;
    Ok(())
}
