"""Who may fetch a download. Streamlit gives it to anyone who has its address."""

from collections import OrderedDict

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

REMEMBERED = 20_000


class Downloads:
    """The files that the pages of each sign-in have offered."""

    def __init__(self) -> None:
        self._offered: OrderedDict[tuple[str, str], None] = OrderedDict()

    def notice(self, sign_in: str, sent: bytes) -> None:
        """Note any download in `sent`, a message on its way to that sign-in's browser."""
        if b"/media/" not in sent:
            return
        message = ForwardMsg.FromString(sent)
        button, made_on_request = (
            message.delta.new_element.download_button,
            message.backend_operation_response,
        )
        if path := button.url or made_on_request.deferred_file.url:
            self._offered[sign_in, path] = None
            self._offered.move_to_end((sign_in, path))
            if len(self._offered) > REMEMBERED:
                self._offered.popitem(last=False)

    def were_offered(self, sign_in: str, path: str) -> bool:
        """Whether a page of that sign-in has offered this file."""
        return (sign_in, path) in self._offered
