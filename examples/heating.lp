\* heating *\
Minimize
OBJ: 12 build_boiler + 30 build_pump + 45 buy_cold + 18 buy_harsh
 + 27 buy_mild + 17.5 run_boiler_cold + 7 run_boiler_harsh
 + 10.5 run_boiler_mild + 5 run_pump_cold + 2 run_pump_harsh + 3 run_pump_mild
Subject To
heat_cold: buy_cold + run_boiler_cold + run_pump_cold >= 70
heat_harsh: buy_harsh + run_boiler_harsh + run_pump_harsh >= 110
heat_mild: buy_mild + run_boiler_mild + run_pump_mild >= 40
limit_boiler_cold: - build_boiler + run_boiler_cold <= 0
limit_boiler_harsh: - build_boiler + run_boiler_harsh <= 0
limit_boiler_mild: - build_boiler + run_boiler_mild <= 0
limit_pump_cold: - build_pump + run_pump_cold <= 0
limit_pump_harsh: - build_pump + run_pump_harsh <= 0
limit_pump_mild: - build_pump + run_pump_mild <= 0
site: build_boiler + build_pump <= 100
End
