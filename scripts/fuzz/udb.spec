# The database of the fuzzed commands. No server is ever asked for it.
@Port: 10010
@Server: 127.0.0.1:1*2 localhost|127.0.0.2 [::1]:2
@PKey: s:user
@Table: sale i,tkey:count s:text f:price ip:address
@Table: basket s,+key:text f,+add,+nozero:price
@Vector: profile s,+first:item i,+min:time l,+bor:flags
@Var: f,+add:total s,+last:note
