import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const STORAGE = ["{db,lib}/**/*.db.test.ts", "e2e/http/**/*.test.ts"];
const FUZZING = process.env.PARLOR_TEST_CLIENTS ? ["e2e/clients/schemathesis.test.ts"] : [];
const DATA = "**/*.data.test.ts";

function project(
  name: string,
  include: string[],
  rest: TestProjectInlineConfiguration["test"] = {},
): TestProjectInlineConfiguration {
  return { extends: true, test: { name, include, ...rest } };
}

const SLOW_PROJECTS = ["package", "real", "engine", "clients", "cluster", "faults", "process", "unit"];
// Vitest takes a file's size for its length. These wait for leases and timers, and last longer than their size suggests.
const WAITING_FILE = /\/(restarts\.test|kills\.test|jobs\.db\.test|schemathesis\.test)\.ts$/;

function projectRank({ project }: TestSpecification): number {
  return [...SLOW_PROJECTS, project.name].indexOf(project.name);
}

function fileRank({ moduleId }: TestSpecification): number {
  return WAITING_FILE.test(moduleId) ? 0 : 1;
}

/** Keeps a project's files together, because a worker serves one project, and puts the slow ones first. */
function bySlowness(first: TestSpecification, second: TestSpecification): number {
  return (
    projectRank(first) - projectRank(second) ||
    first.project.name.localeCompare(second.project.name) ||
    fileRank(first) - fileRank(second)
  );
}

/** Starts the longest files first, so that none is left to run alone at the end. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    return (await super.sort(files)).toSorted(bySlowness);
  }
}

export default defineConfig({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    // These only end a test that hangs, so they leave room for a busy machine.
    testTimeout: 300_000,
    hookTimeout: 120_000,
    // Most tests wait more than they compute.
    maxWorkers: 4,
    // A worker keeps its modules, and the compiled API document, from one file to the next.
    isolate: false,
    unstubEnvs: true,
    sequence: { sequencer: SlowFirst },
    expect: { requireAssertions: true, poll: { timeout: 45_000, interval: 150 } },
    setupFiles: ["testing/harness/test-setup.ts"],
    // scripts/test.js says which of these run, and why the others do not.
    projects: [
      project("unit", ["{db,lib,components}/**/*.test.ts", "engine/*.test.ts", "testing/fakes/**/*.test.ts"], {
        exclude: ["**/*.db.test.ts", DATA],
      }),
      project("sqlite", STORAGE, { exclude: [DATA] }),
      project("process", ["e2e/process/*.test.ts"]),
      project("faults", ["e2e/faults/*.test.ts"]),
      project("postgres", [...STORAGE, "e2e/faults/kills.test.ts", ...FUZZING], {
        exclude: [DATA],
        env: { PARLOR_TEST_ENGINE: "postgres" },
        globalSetup: "testing/harness/postgres-setup.ts",
      }),
      project("cluster", ["e2e/cluster/*.test.ts"]),
      project("package", ["e2e/package/*.test.ts"], { testTimeout: 1_200_000 }),
      project("clients", ["e2e/clients/*.test.ts"]),
      project("engine", ["e2e/engine/*.test.ts"]),
      project("real", ["e2e/real/*.test.ts"]),
      project("data", [`{lib,e2e}/${DATA}`]),
    ],
  },
});
