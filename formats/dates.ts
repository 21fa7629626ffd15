/** How each month's name starts in English, the larger Romance and Germanic languages, and Russian. */
// oxfmt-ignore
const MONTHS = [
  "jan|jän|ene|gen|янв", "feb|f[eé]v|фев", "mar|mär|mrz|mrt|maa|мар", "apr|a[bv]r|апр", "ma[yij]|mag|mei|ма[йя]",
  "jun|juin|giu|июн", "jul|juil|lug|июл", "aug|ago|ao[uû]|авг", "sep|set|сен", "o[ck]t|out|ott|окт", "nov|ноя",
  "de[czs]|déc|dic|дек",
].map((starts) => new RegExp(`^(?:${starts})`));

const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];

/** Hours east of UTC. A name that several zones share has its meaning in RFC 5322, or else its commonest. */
// oxfmt-ignore
const ZONES = new Map(Object.entries({
  ut: 0, utc: 0, gmt: 0, z: 0, wet: 0, west: 1, bst: 1, cet: 1, met: 1, mez: 1, cest: 2, mest: 2, mesz: 2,
  eet: 2, eest: 3, sast: 2, msk: 3, msd: 4, ist: 5.5, hkt: 8, sgt: 8, awst: 8, jst: 9, kst: 9, acst: 9.5, acdt: 10.5,
  aest: 10, aedt: 11, nzst: 12, nzdt: 13, ndt: -2.5, nst: -3.5, brt: -3, adt: -3, ast: -4, edt: -4, est: -5,
  ict: 7, wib: 7, pkt: 5, wat: 1, cat: 2, eat: 3,
  cdt: -5, cst: -6, mdt: -6, mst: -7, pdt: -7, pst: -8, akdt: -8, akst: -9, hst: -10,
}));

const CLOCK = /(?<![\d+:-])(\d{1,2}):(\d{1,2})(?::(\d{1,2})(?:[.,:](\d+))?)?(?:\s*([ap])\.?m\b\.?)?/;
const YEAR_FIRST = /^\D*(\d{4})[-/.年년] ?(\d{1,2})(?:[-/.月월] ?(\d{1,2}))?(?!\d)/;
const YEAR_LAST = /(?<!\d)(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4})(?!\d)/;

/** As RFC 5322 asks, and nearly all programs write. */
const STANDARD =
  /^(?:[A-Z][a-z]{2}, )?(\d\d?) ([A-Z][a-z]{2}) ([12]\d{3}) ([01]\d|2[0-3]):([0-5]\d):([0-5]\d) (?:([+-])([01]\d)([0-5]\d)|GMT)$/;
const STANDARD_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

type Day = [year: number, month: number, day: number];

interface ZonedDate {
  time: number;
  zone: number;
}

/**
 * Reads a date as mail, news and feeds write it (RFC 5322, RFC 850, asctime, ISO 8601, Unix time and their everyday
 * corruptions) to milliseconds since 1970. A date without a zone is in UTC. Null when it is no date, or could be two.
 */
export function parseDate(text: string): number | null {
  return parseZonedDate(text)?.time ?? null;
}

/** Also gives the minutes by which the writer's clock was ahead of UTC. */
export function parseZonedDate(text: string): ZonedDate | null {
  return standardDate(text) ?? anyDate(text);
}

/** Takes a tenth of the time of `anyDate`. */
function standardDate(text: string): ZonedDate | undefined {
  const found = STANDARD.exec(text);
  if (!found) return undefined;
  const part = (index: number): number => Number(found[index] ?? 0);
  const day: Day = [part(3), STANDARD_MONTHS.indexOf(found[2] ?? ""), part(1)];
  if (!exists(day)) return undefined;
  const zone = (found[7] === "-" ? -1 : 1) * (part(8) * 60 + part(9));
  return { time: Date.UTC(day[0], day[1], day[2], part(4), part(5) - zone, part(6)), zone };
}

function anyDate(text: string): ZonedDate | null {
  const plain = text
    .trim()
    .slice(0, 200)
    .toLowerCase()
    .replace(/\(([^()]*)\)/g, (_, comment: string) => (ZONES.has(comment) ? ` ${comment} ` : " "))
    .trim()
    .replaceAll("\u2212", "-")
    .replace(/^(\d{4})(\d\d)(\d\d)(?=t|$)/, "$1-$2-$3")
    .replace(/(?<=\dt)\d{4,6}/, (digits) => digits.replace(/\d\d(?=\d)/g, "$&:"))
    .replace(/(?<=\d{4} )(\d\d?)\.(\d\d)\.(\d\d)\b/, "$1:$2:$3");
  if (/^1\d{9}(\d{3})?$/.test(plain)) return { time: Number(plain.padEnd(13, "0")), zone: 0 };
  const clock = CLOCK.exec(plain);
  const before = clock ? plain.slice(0, clock.index) : plain;
  const after = clock ? plain.slice(clock.index + clock[0].length) : "";
  const day = yearFirst(before) ?? yearLast(before) ?? namedDay(before, after.replace(/[+-][\d:]+/, ""));
  const time = clock ? timeOfDay(clock) : 0;
  if (!day || !exists(day) || time === undefined) return null;
  const zone = zoneMinutes(after);
  return { time: Date.UTC(...day) + time - zone * 60_000, zone };
}

/** Years such as 0001 are what programs print when they have no date. */
function exists([year, month, day]: Day): boolean {
  const isInRange = year >= 1000 && year < 9999 && month >= 0 && month < 12 && day >= 1;
  return isInRange && (day <= 28 || Date.UTC(year, month, day) < Date.UTC(year, month + 1));
}

function yearFirst(text: string): Day | undefined {
  const [, year, month, day = "1"] = YEAR_FIRST.exec(text) ?? [];
  return year === undefined ? undefined : [Number(year), Number(month) - 1, Number(day)];
}

/** With dots the day comes first. Otherwise only the calendar or the weekday can tell 03/04 from 04/03. */
function yearLast(text: string): Day | undefined {
  const [, first, separator, second, year] = YEAR_LAST.exec(text) ?? [];
  if (year === undefined) return undefined;
  const dayFirst: Day = [Number(year), Number(second) - 1, Number(first)];
  if (separator === "." || Number(first) === Number(second)) return dayFirst;
  const monthFirst: Day = [Number(year), Number(first) - 1, Number(second)];
  const possible = [dayFirst, monthFirst].filter(exists);
  const fitting = possible.filter((day) => WEEKDAYS[new Date(Date.UTC(...day)).getUTCDay()] === text.slice(0, 3));
  return [possible, fitting].find((days) => days.length === 1)?.[0];
}

function namedDay(beforeClock: string, afterClock: string): Day | undefined {
  const month = monthIn(beforeClock) ?? monthIn(afterClock);
  const [first, second] = `${beforeClock} ${afterClock}`.match(/\d+/g) ?? [];
  if (month === undefined || first === undefined || second === undefined) return undefined;
  const [day, digits] = Number(first) > 31 ? [second, first] : [first, second];
  const year = Number(digits);
  // RFC 5322, section 4.3.
  return [digits.length > 3 ? year : year < 50 ? year + 2000 : year + 1900, month, Number(day)];
}

/** The last one, because a weekday in another language can look like a month. */
function monthIn(text: string): number | undefined {
  for (const word of (text.match(/\p{L}{3,}/gu) ?? []).reverse()) {
    const month = MONTHS.findIndex((start) => start.test(word));
    if (month >= 0) return month;
  }
  return undefined;
}

function timeOfDay([, hour, minute, second = "0", fraction = "0", half]: RegExpExecArray): number | undefined {
  const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  if (hours > 24 || Number(minute) > 59 || Number(second) > 60) return undefined;
  return ((hours * 60 + Number(minute)) * 60 + Number(second)) * 1000 + Number(fraction.padEnd(3, "0").slice(0, 3));
}

function zoneMinutes(text: string): number {
  const [, sign, hours, minutes = "0"] = /([+-])\s?(\d{1,2}?)(?::?(\d\d))?(?!\d)/.exec(text) ?? [];
  if (sign && Number(hours) < 24) return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  const named = (text.match(/[a-z]+/g) ?? []).map((word) => ZONES.get(word)).find((zone) => zone !== undefined);
  return ((named ?? 0) + (/\bdst\b/.test(text) ? 1 : 0)) * 60;
}
