/** A cell holds a date or a time as a number of days, and only its format tells it from a number. */

/** Turns the stored text of a number into the text of its field. */
export type NumberPrinter = (stored: string) => string;

/** Which day is number 0. Excel's usual system counts a 29 February 1900, and LibreOffice's not. */
export type DateSystem = "1900" | "1900 without leap day" | "1904";

const DAY_MS = 86_400_000;
const HOUR_MS = 3_600_000;
const EPOCH_1900 = Date.UTC(1899, 11, 30);
const EPOCH_1904 = Date.UTC(1904, 0, 1);
const FALSE_LEAP_DAY = 60;
const FIRST_MOMENT = Date.parse("0001-01-01");
const END_MOMENT = Date.UTC(10000, 0, 1);
const DIGITS = /^-?\d+$/;

/** The formats that a workbook need not spell out, each with a code that is read in the same way. */
const BUILT_IN: readonly (readonly [first: number, last: number, code: string])[] = [
  [14, 17, "d"],
  [18, 21, "h"],
  [22, 22, "d h"],
  [27, 31, "d"],
  [32, 35, "h"],
  [36, 36, "d"],
  [45, 45, "h"],
  [46, 46, "[h]"],
  [47, 47, "h"],
  [50, 58, "d"],
  [71, 74, "d"],
  [75, 76, "h"],
  [77, 77, "d h"],
  [78, 78, "h"],
  [79, 79, "[h]"],
  [80, 80, "h"],
  [81, 81, "d"],
];

export function builtInCode(id: number): string {
  return BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? "";
}

/** Excel stores 17 digits, so 99.91 comes as 99.909999999999997. Whole numbers keep every digit. */
export function printNumber(stored: string): string {
  if (DIGITS.test(stored)) return stored;
  const value = Number(stored);
  return Number.isFinite(value) ? String(value) : stored;
}

/** Such as `10:30:00`, with the milliseconds if there are any. */
function clockText(moment: number): string {
  return new Date(moment).toISOString().slice(11, -1).replace(".000", "");
}

function printDuration(stored: string): string {
  const length = Math.round(Math.abs(Number(stored)) * DAY_MS);
  if (!(length < END_MOMENT)) return printNumber(stored);
  const hours = String(Math.floor(length / HOUR_MS)).padStart(2, "0");
  return (Number(stored) < 0 ? "-" : "") + hours + clockText(length).slice(2);
}

/** A part that the format hides is still printed where it is not zero, so that nothing is lost. */
function momentPrinter(hasDate: boolean, hasTime: boolean, system: DateSystem): NumberPrinter {
  return (stored) => {
    const elapsed = Math.round(Number(stored) * DAY_MS);
    const day = Math.floor(elapsed / DAY_MS);
    if (!hasDate && day === 0) return clockText(elapsed);
    const isEarly = system === "1900" && day > 0 && day < FALSE_LEAP_DAY;
    const moment = (system === "1904" ? EPOCH_1904 : EPOCH_1900) + elapsed + (isEarly ? DAY_MS : 0);
    if (!(moment >= FIRST_MOMENT && moment < END_MOMENT)) return printNumber(stored);
    const date = system === "1900" && day === FALSE_LEAP_DAY
      ? "1900-02-29"
      : new Date(moment).toISOString().slice(0, 10);
    return hasTime || elapsed % DAY_MS !== 0 ? `${date} ${clockText(moment)}` : date;
  };
}

/** A format such as 00000 is how a sheet keeps the zeros of a postal code. */
function paddedPrinter(width: number): NumberPrinter {
  return (stored) => {
    const text = printNumber(stored);
    return /^\d+$/.test(text) ? text.padStart(width, "0") : text;
  };
}

export function printerFor(code: string, system: DateSystem): NumberPrinter {
  if (/^00+$/.test(code)) return paddedPrinter(code.length);
  const withoutLiterals = code.replace(/"[^"]*"|[\\_*]./g, "").toLowerCase();
  if (/\[(h+|m+|s+)\]/.test(withoutLiterals)) return printDuration;
  const [letters] = withoutLiterals.replace(/\[[^\]]*\]|general|am\/pm/g, "").split(";");
  const hasTime = /[hs]/.test(letters);
  const hasDate = /[yd]/.test(letters) || (!hasTime && letters.includes("m"));
  // Digits after anything but seconds make it a number with a unit, such as 0.0 m.
  const isMoment = (hasDate || hasTime) && !/[#0?]/.test(letters.replace(/s[.,]0+/, ""));
  return isMoment ? momentPrinter(hasDate, hasTime, system) : printNumber;
}
