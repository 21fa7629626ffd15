/**
 * A 53-bit hash, so that it fits a number and an SQLite integer. It is stored in the database and in newsrc.json,
 * so it must never change.
 */
export function hashText(text: string): number {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(high ^ code, 0x5bd1e995);
    high ^= high >>> 15;
  }
  return (Math.imul(high, 0x85ebca6b) >>> 11) * 2 ** 32 + (low >>> 0);
}
