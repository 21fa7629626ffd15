import { closeSync, constants, fdatasyncSync, ftruncateSync, openSync, writeFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import type { Extent } from "../../../formats/byte-source.ts";
import { withFileSource } from "../file-source.ts";

/** One message in one group. The index is a file of these, of fixed size, in the order of the mailbox. */
export interface IndexRecord extends Extent {
  hash: string;
  /** How many messages with this hash and number the group has, or had, earlier in the file. */
  copy: number;
  /** A position in the index's list of groups. */
  group: number;
  /** The number that Gnus gave it, or 0. */
  number: number;
}

/** A count of records, and a checksum of them all. It stays valid in a new index for as long as those are the same. */
export interface IndexPlace {
  records: number;
  crc: number;
}

const AT = { hash: 0, offset: 16, length: 22, number: 28, copy: 34, group: 38, crc: 42 };
const RECORD_BYTES = 46;
const PAGE_RECORDS = 8192;

export function keyOf({ hash, number, copy }: IndexRecord): string {
  return `${hash}${number === 0 ? "" : `-${number}`}${copy === 0 ? "" : `.${copy}`}`;
}

/** The same for records that only their order tells apart. */
export function kinOf({ group, hash, number }: IndexRecord): string {
  return `${group} ${hash} ${number}`;
}

export function hashOfKey(key: string): string {
  return key.slice(0, 32);
}

/** Writes records after a place, in the stead of any that were there, and gives the place after them. */
export function appendRecords(file: string, place: IndexPlace, records: readonly IndexRecord[]): IndexPlace {
  const page = Buffer.alloc(records.length * RECORD_BYTES);
  let { crc } = place;
  for (const [position, record] of records.entries()) {
    const bytes = page.subarray(position * RECORD_BYTES);
    bytes.write(record.hash, AT.hash, "hex");
    for (const field of ["offset", "length", "number"] as const) bytes.writeUIntLE(record[field], AT[field], 6);
    for (const field of ["copy", "group"] as const) bytes.writeUInt32LE(record[field], AT[field]);
    crc = crc32(bytes.subarray(0, AT.crc), crc);
    bytes.writeUInt32LE(crc, AT.crc);
  }
  const descriptor = openSync(file, constants.O_WRONLY | constants.O_CREAT | constants.O_APPEND, 0o600);
  try {
    ftruncateSync(descriptor, place.records * RECORD_BYTES);
    writeFileSync(descriptor, page);
    fdatasyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  return { records: place.records + records.length, crc };
}

export function hasPlace(file: string, place: IndexPlace): boolean {
  if (place.records === 0) return true;
  try {
    return readRecords(file, place.records - 1, 1)[0]?.after.crc === place.crc;
  } catch {
    return false;
  }
}

export function readRecords(file: string, first: number, count: number): (IndexRecord & { after: IndexPlace })[] {
  const page = readPage(file, first, count);
  return Array.from({ length: Math.floor(page.length / RECORD_BYTES) }, (_, position) => {
    const start = position * RECORD_BYTES;
    return { ...decode(page, start), after: { records: first + position + 1, crc: page.readUInt32LE(start + AT.crc) } };
  });
}

/** Those of the first `count` records that have one of these hashes. Others are passed over without being decoded. */
export function* recordsWithHashes(file: string, count: number, hashes: ReadonlySet<string>): Generator<IndexRecord> {
  const sieve = new Uint8Array(1 << 20);
  for (const hash of hashes) sieve[Number.parseInt(hash.slice(0, 5), 16)] = 1;
  for (let first = 0; first < count; first += PAGE_RECORDS) {
    const page = readPage(file, first, Math.min(PAGE_RECORDS, count - first));
    for (let start = 0; start + RECORD_BYTES <= page.length; start += RECORD_BYTES) {
      if (!sieve[page.readUInt32BE(start) >>> 12]) continue;
      const record = decode(page, start);
      if (hashes.has(record.hash)) yield record;
    }
  }
}

function readPage(file: string, first: number, count: number): Buffer {
  return withFileSource(file, 0, (source) => source.read(first * RECORD_BYTES, count * RECORD_BYTES));
}

function decode(page: Buffer, start: number): IndexRecord {
  return {
    hash: page.toString("hex", start, start + AT.offset),
    offset: page.readUIntLE(start + AT.offset, 6),
    length: page.readUIntLE(start + AT.length, 6),
    number: page.readUIntLE(start + AT.number, 6),
    copy: page.readUInt32LE(start + AT.copy),
    group: page.readUInt32LE(start + AT.group),
  };
}
