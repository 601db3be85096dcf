//! Generates the gRPC code with a compiler written in Rust, so that no `protoc` is needed.

use prost::Message;
use std::{env, error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-changed=sidetrip");
    let descriptors = protox::compile(["sidetrip/v1/campaign.proto", "sidetrip/v1/worker.proto"], ["."])?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("descriptors.bin"), descriptors.encode_to_vec())?;
    Ok(tonic_prost_build::configure().compile_fds(descriptors)?)
}
