import nnml from "../../../backends/nnml/index.ts";
import { numberedSource } from "../../support/numbered.ts";
import { scratch } from "../../support/scratch.ts";
import { backendContract } from "../contract.ts";
import { writerContract } from "../writer-contract.ts";

backendContract("nnml", nnml, numberedSource);
writerContract("nnml", nnml, () => ({ options: { directory: scratch() } }));
