import { checkRows } from "./support.ts";

Deno.test("tab reads the cells of HTML tables", () =>
  checkRows("tab", [
    [
      "<table><tr><th>T</th></tr><TR><TD class=x>a</TD> <td>\n1\n</td></TR></table>",
      "",
      "s:a i:n",
      "a|1",
    ],
    ["<tr><td>a<td>1<tr><td>b<td>2<td>more</table>", "", "s:a i:n", "a|1", "b|2"],
    ["<td><a href='>'>a</a><br>b < c</td></tr>", "", "s:a", "a\nb < c"],
    [
      "<td>&amp;&eacute;&#x41;&#150;&nope; R&D\xff</tr>",
      "",
      "s:a",
      "&\xc3\xa9A\xe2\x80\x93&nope; R&D\xff",
    ],
    ["<!-- <td>x</tr> --><script>'<td>y</tr>'</script><td>a</tr>", "", "s:a", "a"],
    ["<td>x<td>\r\n Ab <td>ff</tr>", "", "X s,trm,up:a i,hex:n", "AB|255"],
    ['<meta charset="windows-1252"><td>\xe9</tr>', "", "s:a", "\xc3\xa9"],
    ["<td>title</tr><td>1</tr>", "+1r", "i:n", "1"],
    [
      "<td>a</tr>\n<td>a<td>b</tr>\n<td>a<td>b<td>c</tr>\n<td>a<td>b",
      "nox",
      "s:a s:b",
      "!1",
      "a|b",
      "!3",
      "!4",
    ],
  ]));
