---@meta
-- The parts of the server's custom messages that the plugin reads. docs/server.md describes them.

---@class dve.Status
---@field uri string
---@field model string
---@field version integer?
---@field state "unverified"|"verifying"|"holds"|"violated"|"unknown"|"outOfDate"|"errors"
---@field text string
---@field outOfDate boolean
---@field results { name: string, verdict: string, location: lsp.Location }[]
---@field selection dve.Selection?

---@class dve.Selection
---@field search integer
---@field result string
---@field step integer
---@field location lsp.Location

---@class dve.Binding
---@field name string
---@field value string

---@class dve.Message
---@field channel string
---@field values integer[]
---@field from integer?

---@class dve.Step
---@field transitions integer[]?
---@field message dve.Message?
---@field inputs dve.Binding[]?
---@field changes dve.Binding[]?

---@class dve.Counterexample
---@field uri string
---@field search integer
---@field result string
---@field outOfDate boolean
---@field summary string
---@field details string[]
---@field inputs dve.Binding[]
---@field transitions { label: string, range: lsp.Range }[]
---@field steps dve.Step[]
---@field loop integer?
---@field fails boolean

---@class dve.Value: dve.Binding
---@field kind "input"|"global"|"local"|"buffer"|"process"
---@field changed boolean

---@class dve.Values
---@field step integer
---@field outOfDate boolean
---@field values dve.Value[]
