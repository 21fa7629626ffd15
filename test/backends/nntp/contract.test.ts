import nntp from "../../../backends/nntp/index.ts";
import { backendContract } from "../contract.ts";
import { connected, GROUP, VINTAGES } from "./setup.ts";

for (const [vintage, lacks] of VINTAGES) {
  backendContract(`nntp with ${String(vintage)}`, nntp, async () => {
    const { news } = await connected({ lacks });
    return { options: news.options, group: GROUP, add: (...names) => news.add(GROUP, ...names), remove: news.cancel };
  });
}
