-- For Neovim 0.11 or later. Put these lines in init.lua.
vim.filetype.add({ extension = { frag = "glsl", gdshader = "gdshader", gdshaderinc = "gdshader" } })
vim.lsp.config("firebox", {
  cmd = { "firebox", "lsp" },
  filetypes = { "glsl", "gdshader" },
  root_markers = { "project.godot", ".git" },
  flags = { debounce_text_changes = 0 },
})
vim.lsp.enable("firebox")
vim.lsp.inlay_hint.enable()
