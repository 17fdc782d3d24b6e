"""The methods. Each takes an Instance and a Run, and gives an Answer; `table` names them."""
