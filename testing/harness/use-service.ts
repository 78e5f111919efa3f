import { afterAll, beforeAll, beforeEach } from "vitest";
import { LocalService } from "../fakes/local-service.ts";

/** A local service for a file's tests. Call this before `useParlor` if a setting needs its address. */
export function useService<Service extends LocalService = LocalService>(
  service = new LocalService() as Service,
): Service {
  beforeAll(async () => void (await service.start()));
  beforeEach(() => void service.reset());
  afterAll(() => service.stop());
  return service;
}
