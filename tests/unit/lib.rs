//! Empty. `cargo package --workspace` needs a target that lies within this folder.
