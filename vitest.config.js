import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const patience = { testTimeout: 60_000, hookTimeout: 120_000, expect: { poll: { timeout: 20_000, interval: 20 } } };

export default defineConfig({
  test: {
    // Tests mostly wait for a daemon, so even two cores are worth two workers.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      { test: { name: "offline", include: ["test/**/*.test.ts"], exclude: ["test/live/**"], ...patience } },
      { test: { name: "release-data", include: ["test/releases/write.ts"], ...patience } },
      { test: { name: "live", include: ["test/live/**/*.test.ts"], fileParallelism: false, ...patience } },
    ],
  },
});
