//! Turns a picture or a mesh file into the plain form that the main wasm takes in its place.

#[path = "../../src/files.rs"]
mod files;

use rephase::{File, Mesh, Texture};
use wasm_bindgen::prelude::wasm_bindgen;

use files::Files;

#[wasm_bindgen]
#[derive(Default)]
pub struct Decoder(Files);

#[wasm_bindgen]
impl Decoder {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// One that a mesh may name, such as a buffer of a glTF file.
    #[wasm_bindgen(js_name = addFile)]
    pub fn add_file(&mut self, name: String, bytes: Vec<u8>) {
        self.0.add(name, bytes);
    }

    pub fn picture(&self, name: String, bytes: Vec<u8>) -> Vec<u8> {
        Texture::pack(&File::new(name, bytes))
    }

    pub fn mesh(&self, name: String, bytes: Vec<u8>) -> Vec<u8> {
        Mesh::pack(&File::new(name, bytes), &self.0)
    }
}
