"""An aiosmtpd on loopback, run in the folder that holds its certificate. Each message becomes a line of taken.jsonl."""
import asyncio
import json
import ssl
import sys

from aiosmtpd.smtp import SMTP, AuthResult

host, port, tls_port, user, password = sys.argv[1:]


class Sink:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody@"):
            return "550 5.1.1 No such user here"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        taken = {
            "from": envelope.mail_from,
            "to": envelope.rcpt_tos,
            "tls": server.transport.get_extra_info("ssl_object") is not None,
            "loggedIn": bool(session.authenticated),
            "text": envelope.original_content.decode(),
        }
        with open("taken.jsonl", "a") as file:
            print(json.dumps(taken), file=file)
        return "250 Taken"


def authenticate(server, session, envelope, mechanism, given):
    return AuthResult(success=(given.login.decode(), given.password.decode()) == (user, password), handled=False)


async def main():
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("cert.pem", "key.pem")
    common = {"hostname": "smtp.example.org", "enable_SMTPUTF8": True, "authenticator": authenticate}
    listen = asyncio.get_running_loop().create_server
    await listen(lambda: SMTP(Sink(), auth_require_tls=False, **common), host, int(tls_port), ssl=tls)
    server = await listen(lambda: SMTP(Sink(), tls_context=tls, **common), host, int(port))
    await server.serve_forever()


asyncio.run(main())
