/** Finds the values that `exact` and `utf8` refuse. */
import { bytes, kernel, shown, textOf, words } from "../memory/mod.ts";
import { warnOnce } from "../messages/mod.ts";
import { cellOf, type ColumnType, DECIMAL } from "../values/mod.ts";
import type { Batch } from "./_batch.ts";
import { Kind, kindOf, KINDS_HELD } from "./_detect/value_kind.ts";
import type { Layout } from "./_format.ts";

/** What a number would lose in a column of this type. Other faults are left to the conversion. */
function lossOf(type: ColumnType, start: number, end: number): string | undefined {
  const kind = kindOf(start, end);
  const mayLose = type === "F" ? !KINDS_HELD.F.includes(kind) : kind === Kind.string;
  if (!mayLose) return undefined;
  const text = textOf(start, end);
  if (!DECIMAL.test(text)) return undefined;
  if (/^[+-]?0\d/.test(text)) return "would lose its leading zero; use type S";
  if (/^\+\d+$/.test(text)) return "would lose its plus sign; use type S";
  return type === "F" ? "has more digits than type F holds; use type S" : undefined;
}

/** Like `lossOf`, where only the digits of an integer matter. */
export function roundingOf(_type: ColumnType, start: number, end: number): string | undefined {
  const text = textOf(start, end);
  if (!/^[+-]?\d+$/.test(text) || Number.isSafeInteger(Number(text))) return undefined;
  return "has more digits than type F holds; use type L or LS";
}

/** Gives `reject` each row whose text in a column of numbers would not be kept by the number. */
export function checkExact(
  type: ColumnType,
  batch: Batch,
  column: number,
  reject: (row: number, reason: string) => void,
  findLoss = lossOf,
): void {
  const { count, stride } = batch;
  for (let row = 0; row < count; row++) {
    row += kernel.countPlainlyExact(cellOf(batch, row, column), stride, count - row, type === "F");
    if (row === count) return;
    const word = cellOf(batch, row, column) >> 2;
    const loss = findLoss(type, words[word], words[word + 1]);
    if (loss !== undefined) reject(row, `${shown(words[word], words[word + 1])} ${loss}`);
  }
}

/** The warning names no line, so that it is the same whichever thread meets such a byte first. */
export function warnOfStrayBytes({ name, options }: Layout, batch: Batch): void {
  if (kernel.findInvalidUtf8(batch.textStart, batch.textEnd) >= batch.textEnd) return;
  const { option = "-f", messageLimit } = options;
  if (messageLimit === 0) return;
  warnOnce(
    `${name}: warning: some bytes are not UTF-8, and pass through as they are; ` +
      `${option},utf8 finds them; to convert a code page, name it, as in ${option},enc=windows-1252`,
  );
}

/** Rejects the rows whose records are not UTF-8. */
export function checkUtf8(batch: Batch): void {
  let at = kernel.findInvalidUtf8(batch.textStart, batch.textEnd);
  for (let row = 0; at < batch.textEnd && row < batch.count; row++) {
    const next = row + 1 < batch.count ? batch.recordOf(row + 1) : batch.textEnd;
    if (at >= next) continue;
    batch.reject(
      row,
      `the byte 0x${bytes[at].toString(16)} is not UTF-8; name the encoding, as in ` +
        "enc=windows-1252 or enc=shift_jis, or remove utf8 to keep the bytes as they are",
    );
    at = kernel.findInvalidUtf8(next, batch.textEnd);
  }
}
