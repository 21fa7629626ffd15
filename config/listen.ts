import { isIP } from "node:net";
import { z } from "zod";

export interface Address {
  /** An IPv6 address has no brackets here. */
  host: string;
  port: number;
}

const HELP = "expected HOST:PORT, as in 127.0.0.1:7119";

export const address = z.union([z.string(), z.number()], { error: HELP }).transform((value, check): Address => {
  const [, bracketed, plain, port] = /^(?:\[([\da-f:.]+)\]:|([\w.-]+):)?(\d+)$/i.exec(String(value)) ?? [];
  if (!(Number(port) <= 65_535)) check.addIssue({ code: "custom", message: HELP });
  return { host: (bracketed ?? plain ?? "127.0.0.1").toLowerCase(), port: Number(port) };
});

export function isLoopback(host: string): boolean {
  return host === "localhost" || host === "::1" || (isIP(host) === 4 && host.startsWith("127."));
}

export function printAddress({ host, port }: Address): string {
  return `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
}
