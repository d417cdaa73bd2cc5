-- The registration with nvim-dap. A table stands in for that plugin.

local models = require("support.models")

local NVIM_DAP = [[
package.loaded.dap = { adapters = {}, configurations = {}, providers = { configs = {} } }
package.loaded.dap.run = function(configuration)
  vim.g.launched = vim.json.encode(configuration)
end]]

local RUN_LENS = [[
vim.ui.select = function(items, options, choose)
  choose(vim.iter(items):find(function(item) return vim.startswith(options.format_item(item), "debug") end))
end
vim.fn.search("property ltl", "cw")
vim.lsp.codelens.run()]]

---All that an adapter prints when it is launched with these arguments.
---@param adapter { command: string, args: string[] }
---@param arguments string JSON
---@param folder string
---@return string
local function launch(adapter, arguments, folder)
  local input = ""
  for seq, request in ipairs({ { "initialize", "{}" }, { "launch", arguments }, { "configurationDone", "{}" } }) do
    local body = ('{"seq": %d, "type": "request", "command": "%s", "arguments": %s}'):format(seq, unpack(request))
    input = input .. ("Content-Length: %d\r\n\r\n%s"):format(#body, body)
  end
  return assert(
    vim.system({ folder .. "/bin/" .. adapter.command, unpack(adapter.args) }, { stdin = input }):wait().stdout
  )
end

---@type test.Case[]
return {
  {
    name = "with nvim-dap, a lens gives a configuration that the adapter replays",
    model = models.TELLER,
    init = NVIM_DAP,
    run = function(nvim)
      nvim:sees("✗ served violated", "| debug")
      assert(nvim:lua("return require('dap').configurations.dve[1].name") == "Simulate")
      assert(nvim:lua("return require('dap').providers.configs.dve(0)[1].name") == "Replay served")

      nvim:lua("vim.bo.modified = true;" .. RUN_LENS)
      nvim:sees("write them first")
      assert(nvim:lua("return #require('dap').providers.configs.dve(0)") == 0)
      nvim:lua("vim.bo.modified = false;" .. RUN_LENS)
      local printed =
        launch(nvim:lua("return require('dap').adapters.dve"), nvim:lua("return vim.g.launched"), nvim.folder)
      assert(printed:find('"reason":"entry"') and not printed:find("does not fit"), printed)
      nvim:sees("✗ served violated", "| debug")
    end,
  },
  {
    name = "a simulation has the inputs of the settings, and a replay waits for an unwritten .ltl file",
    model = models.TELLER,
    files = { ["m.ltl"] = "#property G true" },
    init = NVIM_DAP .. '\nvim.lsp.config("dve", { settings = { dve = { inputs = { amount = "5..9" } } } })',
    run = function(nvim)
      nvim:sees("✗ served violated", "| debug")
      assert(nvim:lua("return require('dap').configurations.dve[1].inputs().amount") == "5..9")
      nvim:type(":split m.ltl<CR>oProse.<Esc><C-W>p")
      nvim:sees("Prose.")
      nvim:lua(RUN_LENS)
      nvim:sees("write them first")
    end,
  },
  {
    name = "without nvim-dap there is no such lens",
    model = models.TELLER,
    run = function(nvim)
      nvim:sees("✗ served violated")
      assert(not nvim.screen:shows("debug"))
    end,
  },
}
