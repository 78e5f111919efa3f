import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "./free-port.ts";
import { Program, temporaryFolder } from "./programs.ts";

interface Nginx {
  certificate: Buffer;
  stop(): Promise<unknown>;
}

/** Runs nginx with `servers` as the whole of its http block. Paths under /etc/nginx/tls lead to a new certificate. */
export async function startNginx(servers: string): Promise<Nginx> {
  const folder = temporaryFolder();
  const subject = ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"];
  await new Program(
    "openssl",
    ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", "privkey.pem", "-out", "fullchain.pem", ...subject],
    { cwd: folder },
  ).output();
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((name) => `${name}_temp_path ${name};`)
    .join(" ");
  const http = `access_log off; ${paths} ${servers.replaceAll("/etc/nginx/tls", folder)}`;
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; error_log stderr notice; events {} http { ${http} }`,
  );
  const program = await new Program("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"]).printed(/getrlimit/);
  return { certificate: readFileSync(join(folder, "fullchain.pem")), stop: () => program.stop() };
}

/** The shipped configuration, with only its addresses changed. */
export async function shippedConfiguration(port: number, upstreams: string[]): Promise<string> {
  return readFileSync("deploy/nginx.conf", "utf8")
    .replace("listen 80", `listen 127.0.0.1:${await freePort()}`)
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replace(/parlor-(\d):3000/g, (_name, number: string) => new URL(upstreams[Number(number) - 1] ?? "").host);
}
