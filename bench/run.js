// npm run bench [NAME... | all]. docs/performance.md has the method and the figures.
import { cpus } from "node:os";

const USUAL = ["import", "feeds", "news", "command"];
// oxfmt-ignore
const ALL = [
  ...USUAL, "growth", "shapes", "imap", "split", "scoring", "background", "readers", "sending", "sockets", "summary", "inputs",
];
const asked = process.argv.slice(2).flatMap((name) => (name === "all" ? ALL : name));
const unknown = asked.find((name) => !ALL.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}" (use all, or ${ALL.join(", ")}).`);

// Each daemon, server and folder has a listener that clears it away.
process.setMaxListeners(0);
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}\n`);
for (const name of asked.length > 0 ? asked : USUAL) await (await import(`./${name}.js`)).default();
