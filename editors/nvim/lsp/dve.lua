---@type vim.lsp.Config
return {
  cmd = { "dve", "lsp" },
  -- There is no root, so that one server shares the cores and the memory among all models.
  filetypes = { "dve", "dveltl" },
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
  },
  before_init = function(params, config)
    -- The first search starts before the server has asked for the configuration.
    params.initializationOptions = params.initializationOptions or vim.tbl_get(config, "settings", "dve")
    local ours = { notifications = true, debugger = require("dve.dap").register() }
    params.capabilities = vim.tbl_deep_extend("force", params.capabilities, { experimental = { dve = ours } })
  end,
  on_exit = vim.schedule_wrap(function(code, signal)
    require("dve.server").report_exit(code, signal)
  end),
  commands = {
    ["dve.debug"] = function(command)
      require("dve.dap").replay(require("dve.server").without_nulls(command))
    end,
  },
  handlers = {
    ["dve/status"] = function(_, status)
      require("dve.status").update(require("dve.server").without_nulls(status))
    end,
    ["textDocument/inlayHint"] = function(failure, hints, context)
      require("dve.hints").show(failure, hints, context)
    end,
    ["window/showDocument"] = function(_, params)
      require("dve.trace").reveal({ uri = params.uri, range = params.selection })
      return { success = true }
    end,
    ["workspace/codeLens/refresh"] = function(_, _, context)
      require("dve.lenses").refresh_all(assert(vim.lsp.get_client_by_id(context.client_id)))
      return vim.NIL
    end,
    ["workspace/inlayHint/refresh"] = function(_, _, context)
      require("dve.hints").refresh_all(assert(vim.lsp.get_client_by_id(context.client_id)))
      return vim.NIL
    end,
  },
}
