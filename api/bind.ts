import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { printAddress, type Address } from "../config/listen.ts";
import { codeOf, messageOf } from "../formats/errors.ts";

/** Gives the `HOST:PORT` that the server got. `key` is the setting that the address comes from. */
export async function bind(server: Server, address: Address, key: string): Promise<string> {
  try {
    await once(server.listen(address.port, address.host), "listening");
    return printAddress({ host: address.host, port: (server.address() as AddressInfo).port });
  } catch (error) {
    const cause = codeOf(error) === "EADDRINUSE" ? "another program has that port" : messageOf(error);
    throw new Error(`Cannot listen on ${printAddress(address)}: ${cause}. Set "${key}" in the configuration.`, {
      cause: error,
    });
  }
}
