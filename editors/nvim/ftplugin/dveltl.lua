if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

-- Any line that does not start with `#define` or `#property` is prose.
vim.bo.commentstring = "// %s"
vim.b.undo_ftplugin = "setlocal commentstring<"
