-- Run in a headless Neovim that has net.txtpb open. Prints what it got, and saves the file.
local function steps()
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) > 0 end), "no diagnostic")
  io.stdout:write(vim.diagnostic.get(0)[1].message, "\n")

  local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 2, character = 26 } }
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/completion", params, 20000))
  vim.lsp.util.apply_text_edits({ answer.result.items[1].textEdit }, vim.api.nvim_get_current_buf(), "utf-16")
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == 0 end), "the diagnostic stays")

  if vim.lsp.buf.format then vim.lsp.buf.format({ timeout_ms = 20000 }) else vim.lsp.buf.formatting_sync(nil, 20000) end
  vim.cmd("silent write")
end

local isFine, problem = pcall(steps)
io.stderr:write(problem or "")
vim.cmd(isFine and "qall!" or "cquit")
