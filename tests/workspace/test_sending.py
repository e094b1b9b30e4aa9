import io
import pickle

from tests.roads.extracts import valley_sites


def test_a_page_can_read_a_scenario_while_it_is_sent_to_a_worker():
    scenario = valley_sites()

    class Sender(pickle.Pickler):
        def reducer_override(self, part):
            if part is scenario.settings:
                assert scenario.fingerprint
            return NotImplemented

    sent = io.BytesIO()
    Sender(sent).dump(scenario)
    assert pickle.loads(sent.getvalue()) == scenario
