// Preloaded into every thread of a daemon. While the file FUSE exists, it holds a count and a pattern: the daemon is
// killed at that step, where a step is the moment before or after a change to a file whose path fits.
const fs = require("node:fs");

const { FUSE } = process.env;

function step(path) {
  if (!fs.existsSync(FUSE)) return;
  const { count, pattern } = JSON.parse(fs.readFileSync(FUSE, "utf8"));
  if (!new RegExp(pattern).test(path)) return;
  fs.appendFileSync(`${FUSE}.steps`, ".");
  if (fs.statSync(`${FUSE}.steps`).size > count) process.kill(process.pid, "SIGKILL");
}

for (const [name, pathOf] of Object.entries({
  linkSync: (_, to) => to,
  renameSync: (_, to) => to,
  rmSync: (path) => path,
  unlinkSync: (path) => path,
  ftruncateSync: () => "truncation",
})) {
  const call = fs[name];
  fs[name] = (...args) => {
    step(pathOf(...args));
    call(...args);
    step(pathOf(...args));
  };
}
require("node:module").syncBuiltinESMExports();
