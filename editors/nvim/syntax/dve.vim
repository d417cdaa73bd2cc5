if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,$,#

syntax keyword dveKeyword process state init commit accept assert trans system async property
syntax keyword dveClause guard sync effect
syntax keyword dveType byte int channel const
syntax keyword dveWordOperator and or not imply
syntax keyword dveBoolean true false
syntax match dveNumber /\<\d\+\>/
syntax match dveOperator /->\|\.\.\|[-+*/%&|^~!?<>=]/

" These words are keywords only in their places, and may be names elsewhere.
syntax match dveType /\<input\ze\s\+\%(byte\|int\)\>/
syntax match dveKeyword /\<input\ze\s*(/
syntax match dveKeyword /\<for\ze\s*(/
syntax match dveKeyword /\<\%(expression\|key\|ltl\)\ze\s\+\h/
syntax match dveKeyword /\%(\<accept\s\+\)\@20<=\%(buchi\|genbuchi\|muller\|rabin\|streett\)\>/
syntax match dveName /\%(\<\%(process\|expression\|ltl\)\s\+\)\@20<=\h\k*/

syntax region dveFormula matchgroup=dveQuote start=/\z(["']\)/ end=/\z1/ oneline
      \ contains=dveTemporal,dveOperator,dveNumber,dveBoolean,dveWordOperator
syntax match dveTemporal /\<[FGXOUWRV]\+\>[.]\@!\|<>\|\[\]/ contained

syntax keyword dveTodo TODO FIXME contained
syntax region dveComment start=+/\*+ end=+\*/+ contains=dveTodo,@Spell
syntax match dveComment +//.*+ contains=dveTodo,@Spell
syntax match dveOptions +//\s*dve:.*+

syntax sync ccomment dveComment minlines=50

highlight default link dveKeyword Keyword
highlight default link dveClause Statement
highlight default link dveType Type
highlight default link dveWordOperator Keyword
highlight default link dveBoolean Boolean
highlight default link dveNumber Number
highlight default link dveOperator Operator
highlight default link dveName Function
highlight default link dveQuote String
highlight default link dveFormula String
highlight default link dveTemporal Special
highlight default link dveTodo Todo
highlight default link dveComment Comment
highlight default link dveOptions SpecialComment

let b:current_syntax = 'dve'
