//! firebox from outside: the real binary on real GL, with real windows, terminals and saves.

mod hosts;
mod materials;
mod pasted;
mod support;

mod check;
mod contexts;
mod doctor;
mod drivers;
mod editors;
mod export;
mod fires;
mod glsl;
mod godot;
mod heavy;
mod interrupt;
mod layout;
mod library;
mod limits;
mod lsp;
mod lsp_window;
mod numbers;
mod panes;
mod passes;
mod profile;
mod properties;
mod reload;
mod render;
mod scopes;
mod show;
mod source_view;
mod terminal;
mod textures;
mod trace;
mod undefined;
mod workbench;
