"""moto's S3 on 127.0.0.1. Each line of input takes it away, or brings it back with its files."""

import sys
from http.client import HTTPConnection

from moto.server import ThreadedMotoServer


def serve(port):
    server = ThreadedMotoServer("127.0.0.1", port, verbose=False)
    server.start()
    return server


if __name__ == "__main__":
    server = serve(0)
    _, port = server.get_host_and_port()
    connection = HTTPConnection("127.0.0.1", port)
    connection.request("PUT", "/bucket")
    assert connection.getresponse().status == 200
    print(port, flush=True)
    for _ in sys.stdin:
        server = server.stop() if server else serve(port)
        print("done", flush=True)
