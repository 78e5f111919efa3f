// Runs the four checks side by side, and prints each one's output in one piece.
import { exec } from "node:child_process";

// TypeScript 7 checks the types. ESLint and the build need the compiler's API, and so use TypeScript 6.
const TYPE_CHECK = "node node_modules/@typescript/native/bin/tsc";
const CHECKS = ["eslint .", TYPE_CHECK, "npm run -s layers", "prettier --check --log-level warn ."];

for (const command of CHECKS)
  exec(command, { maxBuffer: Infinity }, (error, stdout, stderr) => {
    process.stdout.write(stdout + stderr);
    if (!error) return;
    console.log(`"${command}" found a problem.`);
    process.exitCode = 1;
  });
