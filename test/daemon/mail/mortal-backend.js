// nnml, but the daemon is killed at the step whose number is in the file `fuse`. Steps lie before, within and after
// each write, and around each sync.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const { default: nnml } = await import(new URL("../backends/nnml/index.js", pathToFileURL(process.argv[1])).href);

export default {
  remote: false,
  options: ({ z, path }) => z.strictObject({ directory: path, fuse: path }),
  open({ fuse, ...options }, context) {
    const real = nnml.open(options, context);
    function step() {
      if (!existsSync(fuse)) return;
      const left = Number(readFileSync(fuse, "utf8"));
      if (left > 0) return writeFileSync(fuse, String(left - 1));
      rmSync(fuse);
      process.kill(process.pid, "SIGKILL");
    }
    const inHalves = (verb) => async (group, items, signal) => {
      for (const half of [items.slice(0, 1), items.slice(1)]) {
        step();
        await real.writer[verb](group, half, signal);
      }
      step();
    };
    return {
      groups: (signal) => real.groups(signal),
      article: (...args) => real.article(...args),
      close: () => real.close(),
      async *changes(...args) {
        yield* real.changes(...args);
        step();
      },
      writer: { accept: inHalves("accept"), remove: inHalves("remove") },
    };
  },
};
