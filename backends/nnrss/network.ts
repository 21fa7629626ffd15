import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { BlockList, isIPv6 } from "node:net";

/** How hosts are found and judged. Tests give their own, so as to stay on loopback. */
export interface Network {
  resolve(hostname: string): Promise<LookupAddress[]>;
  isPrivate(address: string): boolean;
}

/** The ranges of RFC 6890 that lead to this machine or its own network, and multicast. */
// oxfmt-ignore
const PRIVATE_RANGES = [
  "0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12", "192.0.0.0/24",
  "192.168.0.0/16", "224.0.0.0/3", "::/96", "64:ff9b:1::/48", "fc00::/7", "fe80::/9", "ff00::/8",
];

const privateAddresses = new BlockList();
for (const range of PRIVATE_RANGES) {
  const [start = "", bits] = range.split("/");
  privateAddresses.addSubnet(start, Number(bits), isIPv6(start) ? "ipv6" : "ipv4");
  // The same range behind NAT64 (RFC 6052). BlockList sees through IPv4-mapped addresses by itself.
  if (!isIPv6(start)) privateAddresses.addSubnet(`64:ff9b::${start}`, 96 + Number(bits), "ipv6");
}

export const systemNetwork: Network = {
  resolve: (hostname) => lookup(hostname, { all: true }),
  isPrivate: (address) => privateAddresses.check(address.replace(/%.*/, ""), isIPv6(address) ? "ipv6" : "ipv4"),
};
