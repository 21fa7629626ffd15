import fc from "fast-check";

/** FUZZ_RUNS and FUZZ_SEED ask for a longer or another run than the usual one. */
export const RUN = { numRuns: Number(process.env.FUZZ_RUNS ?? 200), seed: Number(process.env.FUZZ_SEED ?? 1) };

const TROUBLE = [
  ...Array.from("\0\t\n\r \"#%'(),-./:;<=>?@[\\]`{|}\x1f\x7f\xa0\xff\ud800窯"),
  ..."\r\n \n\n \xef\xbb\xbf \xff\xfe -1 0 1e999 4294967296 99999999999999999999 __proto__ constructor".split(" "),
];

/** A few edits. What they put in comes from the samples, or is known to cause trouble. */
export function edits(samples) {
  const words = [...new Set(samples.flatMap((sample) => sample.match(/\w+|\W/g)))];
  const edit = fc.record({
    at: fc.noBias(fc.nat(999)),
    cut: fc.constantFrom(0, 0, 0, 1, 1, 2, 5, 20, Infinity),
    put: fc.oneof(fc.constant(""), fc.noBias(fc.constantFrom(...words)), fc.noBias(fc.constantFrom(...TROUBLE))),
    times: fc.constantFrom(1, 1, 1, 1, 1, 1, 2, 3, 300),
  });
  return fc.array(edit, { maxLength: 6 });
}

export function edited(sample, changes) {
  return changes.reduce((text, { at, cut, put, times }) => {
    const place = Math.floor((text.length * at) / 999);
    return text.slice(0, place) + put.repeat(times) + text.slice(place + cut);
  }, sample);
}

/** Random text is refused at its first character, where a damaged sample gets deep into a parser. */
export function damaged(samples) {
  return fc.tuple(fc.constantFrom(...samples), edits(samples)).map(([sample, changes]) => edited(sample, changes));
}
