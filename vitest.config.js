import { defineConfig } from "vitest/config";

const patience = { testTimeout: 60_000, hookTimeout: 120_000, expect: { poll: { timeout: 20_000, interval: 20 } } };

export default defineConfig({
  test: {
    projects: [
      { test: { name: "offline", include: ["test/**/*.test.ts"], exclude: ["test/live/**"], ...patience } },
      { test: { name: "live", include: ["test/live/**/*.test.ts"], fileParallelism: false, ...patience } },
    ],
  },
});
