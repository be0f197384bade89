// Answers one question about one log, and prints what this process used.
import { capacity } from "monro";

const [file, options] = process.argv.slice(2);
const { source } = await capacity(file!, JSON.parse(options!));
const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
const cpu = (userCPUTime + systemCPUTime) / 1e6;
console.log(JSON.stringify({ rows: source.rows, seconds: process.uptime(), cpu, megabytes: (maxRSS * 1024) / 1e6 }));
