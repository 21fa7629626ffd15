// What the formats that keep many messages in one file have in common.

/** A file of any size. It must allow a look ahead, since a length is only believed if it leads to a separator. */
export interface ByteSource {
  size: number;
  /** Gives fewer bytes only at the end of the file. */
  read(offset: number, length: number): Buffer;
}

/** Where a message is, without the separators around it. */
export interface Extent {
  offset: number;
  length: number;
}

export interface SplitMessage extends Extent {
  /** False when the end of the file may have cut it short. */
  finished: boolean;
}

/** What comes after a place where a message may have ended, and where. */
export interface Sequel {
  kind: "end" | "separator" | "undecided" | "text";
  at: number;
}

export function textAt(source: ByteSource, offset: number, length: number): string {
  return source.read(offset, length).toString("latin1");
}

/** Each place of `needle` from an offset on, searching `chunkBytes` at a time. */
export function* placesOf(source: ByteSource, needle: string, from: number, chunkBytes = 16_384): Generator<number> {
  for (let start = from; start < source.size; start += chunkBytes) {
    const chunk = source.read(start, chunkBytes + needle.length - 1);
    for (let hit = chunk.indexOf(needle); hit >= 0; hit = chunk.indexOf(needle, hit + 1)) yield start + hit;
  }
}
