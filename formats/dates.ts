const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/** Hours east of UTC. A name that several zones share has its meaning in RFC 5322, or else its commonest. */
// oxfmt-ignore
const ZONES = new Map(Object.entries({
  ut: 0, utc: 0, gmt: 0, z: 0, wet: 0, west: 1, bst: 1, cet: 1, met: 1, mez: 1, cest: 2, mest: 2, mesz: 2,
  eet: 2, eest: 3, sast: 2, msk: 3, msd: 4, ist: 5.5, hkt: 8, sgt: 8, awst: 8, jst: 9, kst: 9, acst: 9.5, acdt: 10.5,
  aest: 10, aedt: 11, nzst: 12, nzdt: 13, ndt: -2.5, nst: -3.5, brt: -3, adt: -3, ast: -4, edt: -4, est: -5,
  cdt: -5, cst: -6, mdt: -6, mst: -7, pdt: -7, pst: -8, akdt: -8, akst: -9, hst: -10,
}));

const CLOCK = /(?<![\d+:-])(\d{1,2}):(\d{1,2})(?::(\d{1,2})(?:[.,](\d+))?)?(?:\s*([ap])\.?m\b\.?)?/;
const NUMERIC_DAY = /^(\d{4})[-/.](\d{1,2})(?:[-/.](\d{1,2}))?(?!\d)/;

type Day = [year: number, month: number, day: number];

/**
 * Reads a date as mail, news and feeds write it (RFC 5322, RFC 850, asctime, ISO 8601 and their everyday
 * corruptions) to milliseconds since 1970. A date without a zone is in UTC. Null when it is no date.
 */
export function parseDate(text: string): number | null {
  const plain = text
    .slice(0, 200)
    .toLowerCase()
    .replace(/\(([^()]*)\)/g, (_, comment: string) => (ZONES.has(comment) ? ` ${comment} ` : " "))
    .trim()
    .replace(/^(\d{4})(\d\d)(\d\d)t(\d\d)(\d\d)(\d\d)/, "$1-$2-$3 $4:$5:$6");
  const clock = CLOCK.exec(plain);
  const before = clock ? plain.slice(0, clock.index) : plain;
  const after = clock ? plain.slice(clock.index + clock[0].length) : "";
  const day = numericDay(before) ?? namedDay(`${before} ${after.replace(/[+-][\d:]+/, "")}`);
  const time = clock ? timeOfDay(clock) : 0;
  if (!day || time === undefined) return null;
  const midnight = new Date(Date.UTC(...day));
  if (midnight.getUTCMonth() !== day[1] || midnight.getUTCFullYear() !== day[0]) return null;
  return midnight.getTime() + time - zoneMinutes(after) * 60_000;
}

function numericDay(text: string): Day | undefined {
  const [, year, month, day = "1"] = NUMERIC_DAY.exec(text) ?? [];
  return year === undefined ? undefined : [Number(year), Number(month) - 1, Number(day)];
}

function namedDay(text: string): Day | undefined {
  const months = (text.match(/\p{L}{3,}/gu) ?? []).map((word) => MONTHS.indexOf(word.slice(0, 3)));
  // The last one, because a weekday in another language can look like a month.
  const month = months.findLast((index) => index >= 0);
  const [first, second] = (text.match(/\d+/g) ?? []).map(Number);
  if (month === undefined || first === undefined || second === undefined) return undefined;
  const [day, year] = first > 31 ? [second, first] : [first, second];
  // RFC 5322, section 4.3.
  return [year < 50 ? year + 2000 : year < 1000 ? year + 1900 : year, month, day];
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
