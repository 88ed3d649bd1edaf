from mineplanner.model.fleet import TransportRates


def test_set_up_is_added_to_each_transport():
    rates = TransportRates(speed=100, cost=60, setup_time=1.5, setup_cost=4000)
    assert (rates.days_for(200), rates.cost_for(200)) == (3.5, 16_000)
