-- Works in a.frag as a user would, and adds a line to the file `done` after each part.
local function wait_until(what, condition)
  assert(vim.wait(60000, condition, 5), "gave up waiting for " .. what)
end

local function report(line)
  vim.fn.writefile({ line }, "done", "a")
end

local function wait_for_test(name)
  wait_until(name, function() return vim.fn.filereadable(name) == 1 end)
end

local function run_action(title)
  vim.ui.select = function(actions, options, choose)
    for _, action in ipairs(actions) do
      if vim.startswith(options.format_item(action), title) then return choose(action) end
    end
  end
  vim.lsp.buf.code_action()
end

-- Neovim shows inlay hints from 0.10 on. An older one can only ask for them.
local function hints()
  if vim.fn.has("nvim-0.10") == 1 then
    return vim.tbl_map(function(shown) return shown.inlay_hint end, vim.lsp.inlay_hint.get({ bufnr = 0 }))
  end
  local range = { start = { line = 0, character = 0 }, ["end"] = { line = vim.fn.line("$"), character = 0 } }
  local request = { textDocument = vim.lsp.util.make_text_document_params(), range = range }
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/inlayHint", request, 60000))
  return answer.result or {}
end

vim.cmd("edit a.frag")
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
wait_until("the hints", function() return #hints() > 1 end)
for _, hint in ipairs(hints()) do
  report(hint.label)
end
vim.cmd("quitall!")
