" The windows of :Dve trace.

if exists('b:current_syntax')
  finish
endif

syntax match dvetraceSummary /^✗ .*/
syntax match dvetraceFailure /✗ fails$/
syntax match dvetraceHeading /^\u\l\+$/
syntax match dvetraceLoop /^[╭╰].*\|^│/
syntax match dvetraceStep /\%(^[│ ] \+\)\@12<=\d\+\ze /
syntax match dvetraceProcess /\%(^[│ ][ 0-9]\+\)\@16<=\h[^ :(]*\%(([^)]*)\)\=\ze: \S\+ -> /
syntax match dvetraceMessage /\h\S*[!?]{[^}]*}/
syntax match dvetraceValue /\%( = \)\@3<=.*/

highlight default link dvetraceSummary DiagnosticError
highlight default link dvetraceFailure DiagnosticError
highlight default link dvetraceHeading Title
highlight default link dvetraceLoop DiagnosticWarn
highlight default link dvetraceStep Comment
highlight default link dvetraceProcess Function
highlight default link dvetraceMessage Special
highlight default link dvetraceValue String
highlight default link DveCurrentStep CursorLine
highlight default link DveChangedValue Changed

let b:current_syntax = 'dvetrace'
