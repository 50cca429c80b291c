-- Works in a.frag as a user would, and adds a line to the file `done` after each part.
local function wait_until(what, condition)
  assert(vim.wait(60000, condition, 5), "gave up waiting for " .. what)
end

local function report(line)
  vim.fn.writefile({ line }, "done", "a")
end

local function wait_for_test(name)
  wait_until(name, function() return vim.uv.fs_stat(name) ~= nil end)
end

local function run_action(title)
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return vim.startswith(action.title, title) end })
end

vim.cmd.edit("a.frag")
wait_until("the error", function() return #vim.diagnostic.get(0) > 0 end)
local problem = vim.diagnostic.get(0)[1]
report(("%d:%d %s"):format(problem.lnum, problem.col, problem.message))

vim.api.nvim_win_set_cursor(0, { 3, problem.col })
run_action("Change")
wait_until("the fix", function() return #vim.diagnostic.get(0) == 0 end)
vim.lsp.buf.rename("bright")
wait_until("the rename", function() return vim.fn.getline(2):find("bright") ~= nil end)
report(vim.fn.getline(3))

run_action("Open in firebox")
wait_for_test("type")
vim.cmd("normal! 2G0f2r8")
wait_for_test("picked")
wait_until("the hints", function() return #vim.lsp.inlay_hint.get({ bufnr = 0 }) > 1 end)
for _, hint in ipairs(vim.lsp.inlay_hint.get({ bufnr = 0 })) do
  report(hint.inlay_hint.label)
end
vim.cmd("quitall!")
