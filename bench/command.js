import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { configFor, corpus } from "./corpus.js";
import { here, medians, printTable, startDaemon } from "./harness.js";

/** With node:http, which loads in a third of the time that fetch takes. */
const ONE_REQUEST = `require("node:http").get(process.argv[1], { headers: { authorization: process.argv[2] } },
  (reply) => reply.pipe(process.stdout))`;

/** `tidings groups` against the time that Node takes to start and make the same request. */
export default async function command() {
  const daemon = await startDaemon(configFor(corpus(2000)));
  await daemon.sync();
  await daemon.idle();
  const node = (...args) => assert.match(String(execFileSync(process.execPath, args, { env: daemon.env })), /bench/);
  const [ours, bare] = await medians([
    () => node(here("../dist/cli/main.js"), "groups"),
    () => node("-e", ONE_REQUEST, `${daemon.url}/v1/groups`, `Bearer ${daemon.token}`),
  ]);
  await daemon.stop();
  printTable([
    ["", "tidings, ms", "Node and one request, ms", "times as long"],
    ["tidings groups", ours, bare, ours / bare],
  ]);
}
