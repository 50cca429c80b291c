-- For Neovim 0.7 to 0.10, as Debian and Ubuntu ship it. Put these lines in init.lua.
local client
vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
  pattern = { "*.frag", "*.glsl", "*.gdshader", "*.gdshaderinc" },
  callback = function(event)
    client = client or vim.lsp.start_client({
      name = "firebox",
      cmd = { "firebox", "lsp" },
      root_dir = vim.fn.getcwd(),
      flags = { debounce_text_changes = 0 },
    })
    vim.lsp.buf_attach_client(event.buf, client)
  end,
})
if vim.fn.has("nvim-0.10") == 1 then
  vim.lsp.inlay_hint.enable()
end
