// npm run bench [NAME...] runs the named benchmarks, or all. docs/performance.md has the method and the figures.
import { cpus } from "node:os";

const BENCHMARKS = [
  "growth",
  "imap",
  "readers",
  "scoring",
  "sending",
  "sockets",
  "background",
  "split",
  "summary",
  "inputs",
];
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !BENCHMARKS.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}" (use ${BENCHMARKS.join(", ")}).`);

// Each daemon, server and folder has a listener that clears it away.
process.setMaxListeners(0);
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}\n`);
for (const name of asked.length > 0 ? asked : BENCHMARKS) await (await import(`./${name}.js`)).default();
