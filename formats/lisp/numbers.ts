const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE](?:[-+]?\d+|\+INF|\+NaN))?$/;

/** The value of a word that Emacs reads as a number rather than as a symbol. */
export function parseNumber(word: string): number | undefined {
  if (!DECIMAL.test(word)) return undefined;
  if (word.endsWith("NaN")) return NaN;
  if (word.endsWith("INF")) return word.startsWith("-") ? -Infinity : Infinity;
  return Number(word) || 0;
}

/** The value of `x1F`, `o17`, `b11` or `24r1k`, as they follow a `#`. */
export function parseRadixNumber(word: string): number | undefined {
  const [, letter = "", base, sign = "", digits = ""] =
    /^(?:([xob])|(\d+)r)([-+]?)([\da-z]+)$/.exec(word.toLowerCase()) ?? [];
  const radix = { x: 16, o: 8, b: 2 }[letter] ?? Number(base);
  const isValid = radix >= 2 && radix <= 36 && digits.split("").every((digit) => parseInt(digit, 36) < radix);
  return isValid ? parseInt(sign + digits, radix) || 0 : undefined;
}

export function printNumber(value: number): string {
  if (Number.isNaN(value)) return "0.0e+NaN";
  if (!Number.isFinite(value)) return value < 0 ? "-1.0e+INF" : "1.0e+INF";
  return String(value);
}
