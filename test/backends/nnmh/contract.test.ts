import nnmh from "../../../backends/nnmh/index.ts";
import { numberedSource } from "../../support/numbered.ts";
import { scratch } from "../../support/scratch.ts";
import { backendContract } from "../contract.ts";
import { writerContract } from "../writer-contract.ts";

backendContract("nnmh", nnmh, numberedSource);
writerContract("nnmh", nnmh, () => ({ options: { directory: scratch() } }));
