#!/usr/bin/env bash
# Loads a web log into a server on the port $1, and checks what comes back. It uses the tools on
# PATH, and writes in the current folder.
set -euo pipefail
port=$1

gzip > access.log.gz << 'END'
192.0.2.1 - - [17/May/2015:10:05:43 +0000] "GET /cart HTTP/1.1" 200 30
192.0.2.2 - - [17/May/2015:10:05:10 +0000] "GET /gone HTTP/1.1" 404 5
192.0.2.1 - - [17/May/2015:10:05:03 +0000] "GET /home HTTP/1.1" 200 12
END
mkdir -p .conf
cat > .conf/web.spec << END
@Server: 127.0.0.1:$port
@PKey: s:client
@Table:hit i,tkey:time s:page i:status
END

udbd -q start "$port"
trap 'udbd -q stop "$port"' EXIT
aq_pp -f access.log.gz -d s:client sep:' ' X sep:'[' s:date sep:'] "GET ' s:page sep:' ' X \
  sep:'" ' i:status sep:' ' X -eval i:time 'DateToTime(date, "%d.%b.%Y.%H.%M.%S.%z")' -imp web:hit
aq_udb -ord web:hit
aq_udb -exp web:hit -filt 'status == 200' -c client time page > found.csv
diff - found.csv >&2 << 'END'
"client","time","page"
"192.0.2.1",1431857103,"/home"
"192.0.2.1",1431857143,"/cart"
END
